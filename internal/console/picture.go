package console

import (
	"cmp"
	"slices"

	"github.com/amf-mrl/amf-mrl/encode"
	"github.com/amf-mrl/amf-mrl/ident"
)

const (
	maxTiles = 128
	maxRuns  = 40
	// nowhere is the reserved TAC by which a list allows service in no area.
	nowhere ident.TAC = 0xFFFFFE
)

// tacState is what a list says of a TAC. Mark tells it apart without colour.
type tacState struct{ Class, Label, Mark string }

var (
	stateAllowed    = tacState{"allowed", "allowed", "✓"}
	stateNotAllowed = tacState{"not-allowed", "not allowed", "–"}
	stateForbidden  = tacState{"forbidden", "forbidden", "✕"}
)

// picture is the serving network's TACs as a list has them: a tile each, or runs when there are many.
type picture struct {
	Totals      []tacTotal
	Tiles, Runs []tacRun
	MoreRuns    int
	// Others is the state of every TAC not shown, when the network's TACs are not known.
	Others *tacState
}

type tacTotal struct {
	tacState
	Count int
}

type tacRun struct {
	tacState
	ident.TACRange
}

// Short is the first TAC without its leading zeros, to fit a tile.
func (r tacRun) Short() string {
	text := r.First.String()
	for len(text) > 2 && text[0] == '0' {
		text = text[1:]
	}
	return text
}

func setOf[T ident.TAC | ident.EPSTAC](tacs []T) ident.TACSet {
	ranges := make([]ident.TACRange, len(tacs))
	for i, tac := range tacs {
		ranges[i] = ident.TACRange{First: ident.TAC(tac), Last: ident.TAC(tac)}
	}
	return ident.NewTACSet(ranges...)
}

// drawTACs shows the TACs that the network is known to have, and those that the list names.
func drawTACs(list encode.List, known ident.TACSet) *picture {
	var forbidden, allowed, notAllowed ident.TACSet
	switch list := list.(type) {
	case *encode.MobilityRestrictionList:
		for _, area := range list.ForbiddenAreas {
			if area.PLMN == list.ServingPLMN {
				forbidden = setOf(area.TACs)
			}
		}
		for _, area := range list.ServiceAreas {
			if area.PLMN == list.ServingPLMN {
				allowed, notAllowed = setOf(area.AllowedTACs), setOf(area.NotAllowedTACs)
			}
		}
	case *encode.HandoverRestrictionList:
		known = ident.TACSet{} // the policy has 5GS TACs alone
		for _, area := range list.ForbiddenTAs {
			if area.PLMN == list.ServingPLMN {
				forbidden = setOf(area.TACs)
			}
		}
	}
	all, others := known.Union(forbidden, notAllowed, allowed.Minus(setOf([]ident.TAC{nowhere}))), stateAllowed
	if !allowed.IsEmpty() {
		notAllowed, others = all.Minus(allowed), stateNotAllowed
	}
	p := new(picture)
	if known.IsEmpty() {
		p.Others = &others
	}
	p.add(stateAllowed, all.Minus(forbidden).Minus(notAllowed))
	p.add(stateNotAllowed, notAllowed.Minus(forbidden))
	p.add(stateForbidden, forbidden)
	slices.SortFunc(p.Runs, func(a, b tacRun) int { return cmp.Compare(a.First, b.First) })
	if all.Len() > maxTiles {
		p.MoreRuns = max(0, len(p.Runs)-maxRuns)
		p.Runs = p.Runs[:len(p.Runs)-p.MoreRuns]
		return p
	}
	for _, run := range p.Runs {
		for tac := run.First; tac <= run.Last; tac++ {
			p.Tiles = append(p.Tiles, tacRun{run.tacState, ident.TACRange{First: tac, Last: tac}})
		}
	}
	p.Runs = nil
	return p
}

func (p *picture) add(state tacState, tacs ident.TACSet) {
	p.Totals = append(p.Totals, tacTotal{state, tacs.Len()})
	for _, r := range tacs.Ranges() {
		p.Runs = append(p.Runs, tacRun{state, r})
	}
}
