package compose_test

import (
	"maps"
	"slices"
	"strings"

	"github.com/amf-mrl/amf-mrl/compose"
	"github.com/amf-mrl/amf-mrl/ident"
	"github.com/amf-mrl/amf-mrl/subscription"
)

// truth is what applies in one network, worked out a second time, slowly and
// TAC by TAC, with none of the evaluator's code.
type truth struct {
	closed, noEPC, no5GC, cagOnly bool
	primary, secondary            map[ident.RAT]bool
	forbidden, unserved, eps      map[ident.TAC]bool
	lacs                          map[ident.LAC]bool
	cags                          map[ident.CAGID]bool
}

func newTruth() *truth {
	return &truth{
		primary: map[ident.RAT]bool{}, secondary: map[ident.RAT]bool{}, lacs: map[ident.LAC]bool{}, cags: map[ident.CAGID]bool{},
		forbidden: map[ident.TAC]bool{}, unserved: map[ident.TAC]bool{}, eps: map[ident.TAC]bool{},
	}
}

func mark[T comparable](set map[T]bool, items ...T) {
	for _, item := range items {
		set[item] = true
	}
}

func each(list ident.TACList) (tacs []ident.TAC) {
	for _, r := range list.Ranges() {
		for t := r.First; t <= r.Last; t++ {
			tacs = append(tacs, t)
		}
	}
	return tacs
}

func (r request) tacsIn(id ident.Network, areas ...subscription.Area) (tacs []ident.TAC) {
	for _, a := range areas {
		tacs = slices.Concat(tacs, each(a.TACs), each(r.Policy.Areas[a.AreaCode][id]))
	}
	return tacs
}

// own paints the layers from the bottom up.
func (r request) own(id ident.Network) (out subscription.Restrictions) {
	var profile subscription.Entries
	if r.Profile != nil {
		profile = r.Profile.PLMNs
	}
	for _, l := range []*subscription.Restrictions{profile[ident.AnyNetwork], profile[id], r.Subscription.PLMNs[ident.AnyNetwork], r.Subscription.PLMNs[id]} {
		if l == nil {
			continue
		}
		paint(&out.PrimaryRATRestrictions, l.RATRestrictions, l.PrimaryRATRestrictions)
		paint(&out.SecondaryRATRestrictions, l.RATRestrictions, l.SecondaryRATRestrictions)
		paint(&out.ForbiddenAreas, l.ForbiddenAreas)
		paint(&out.EPSForbiddenAreas, l.EPSForbiddenAreas)
		paint(&out.ForbiddenLACs, l.ForbiddenLACs)
		paint(&out.CoreNetworkTypeRestrictions, l.CoreNetworkTypeRestrictions)
		paint(&out.AccessTypeRestrictions, l.AccessTypeRestrictions)
		paint(&out.AllowedCAGList, l.AllowedCAGList)
		paint(&out.TimedCAGs, l.TimedCAGs)
		if l.Barred != nil {
			out.Barred = l.Barred
		}
		if l.CAGOnlyIndicator != nil {
			out.CAGOnlyIndicator = l.CAGOnlyIndicator
		}
		if l.ServiceAreaRestriction != nil {
			out.ServiceAreaRestriction = l.ServiceAreaRestriction
		}
	}
	return out
}

func paint[T any](field *[]T, coats ...[]T) {
	for _, coat := range coats {
		if coat != nil {
			*field = coat
		}
	}
}

func (r request) ruleHolds(m compose.Match) bool {
	supi, serving := string(r.Subscription.SUPI), r.Context.ServingPLMN
	roaming := !strings.HasPrefix(supi, "imsi-"+serving.PLMN().Digits())
	switch {
	case m.Roaming != nil && *m.Roaming != roaming,
		len(m.ServingPLMNs) > 0 && !slices.Contains(m.ServingPLMNs, serving),
		len(m.Profiles) > 0 && !slices.Contains(m.Profiles, r.Subscription.Profile),
		len(m.SUPIPrefixes) > 0 && !slices.ContainsFunc(m.SUPIPrefixes, func(p ident.SUPIPrefix) bool { return strings.HasPrefix(supi, string(p)) }):
		return false
	}
	return len(m.Location) == 0 || r.Context.TAC != nil && slices.Contains(r.tacsIn(serving, m.Location...), *r.Context.TAC)
}

func (r request) lifts(level compose.Exemption) bool {
	reaches := func(has bool, e compose.Exemption) bool {
		return has && (e >= level || e == 0 && level == compose.ExemptServiceArea)
	}
	return r.Context.Emergency || reaches(r.Subscription.MPSPriority, r.Policy.Exemptions.MPS) || reaches(r.Subscription.MCSPriority, r.Policy.Exemptions.MCS)
}

func (r request) truth(id ident.Network) *truth {
	t, own, serving := newTruth(), r.own(id), id == r.Context.ServingPLMN
	sources := []*subscription.Restrictions{&own}
	for _, rule := range r.Policy.Rules {
		if r.ruleHolds(rule.Match) {
			sources = append(sources, rule.PLMNs[id], rule.PLMNs[ident.AnyNetwork])
		}
	}
	for _, s := range sources {
		if s == nil || r.Context.Emergency {
			continue
		}
		t.closed = t.closed || s.Barred != nil && *s.Barred || slices.Contains(s.AccessTypeRestrictions, ident.Access3GPP)
		if !r.lifts(compose.ExemptAll) {
			r.add(t, id, s)
		}
	}
	delete(t.primary, ident.EUTRAU)
	for rat := range t.primary {
		mark(t.forbidden, r.tacsIn(id, r.Policy.Networks[id].RATAreas[rat]...)...)
	}
	mark(t.cags, own.AllowedCAGList...)
	for _, c := range own.TimedCAGs {
		if c.End == nil { // the world's timed CAGs either begin or end at worldNow
			mark(t.cags, c.CAGID)
		}
	}
	if serving && r.Context.DisasterRoaming && !r.Context.Emergency {
		t.noEPC = true
		for _, tac := range each(r.Policy.Networks[id].TACs) {
			t.forbidden[tac] = t.forbidden[tac] || !slices.Contains(r.tacsIn(id, r.Policy.Networks[id].Disaster.Areas...), tac)
		}
	}
	service := own.ServiceAreaRestriction
	if serving && r.Context.PCFServiceArea != nil {
		service = r.Context.PCFServiceArea
	}
	if service != nil && !r.lifts(compose.ExemptServiceArea) {
		r.serve(t, id, service)
	}
	return t
}

func (r request) add(t *truth, id ident.Network, s *subscription.Restrictions) {
	mark(t.primary, slices.Concat(s.RATRestrictions, s.PrimaryRATRestrictions)...)
	mark(t.secondary, slices.Concat(s.RATRestrictions, s.SecondaryRATRestrictions)...)
	mark(t.forbidden, r.tacsIn(id, s.ForbiddenAreas...)...)
	mark(t.lacs, s.ForbiddenLACs...)
	for _, a := range s.EPSForbiddenAreas {
		mark(t.eps, r.tacsIn(id, a.Area())...)
	}
	t.noEPC = t.noEPC || slices.Contains(s.CoreNetworkTypeRestrictions, ident.EPC)
	t.no5GC = t.no5GC || slices.Contains(s.CoreNetworkTypeRestrictions, ident.FiveGC)
	t.cagOnly = t.cagOnly || !id.IsSNPN() && s.CAGOnlyIndicator != nil && *s.CAGOnlyIndicator
}

func (r request) serve(t *truth, id ident.Network, s *subscription.ServiceArea) {
	listed := r.tacsIn(id, s.Areas...)
	for tac := ident.TAC(1); tac <= worldTACs; tac++ {
		t.unserved[tac] = slices.Contains(listed, tac) != (s.RestrictionType == subscription.AllowedAreas)
	}
	maximum, capped := s.Maximum()
	if !capped || id != r.Context.ServingPLMN {
		return
	}
	var visited []ident.TAC
	for _, tac := range each(r.Context.VisitedTACs) {
		if !t.forbidden[tac] && !t.unserved[tac] && !slices.Contains(visited, tac) {
			visited = append(visited, tac)
		}
	}
	if len(visited) >= int(maximum) {
		for tac := range maps.Keys(t.unserved) {
			t.unserved[tac] = !slices.Contains(visited[:maximum], tac)
		}
	}
}
