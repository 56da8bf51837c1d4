package compose

import (
	"slices"
	"strings"
	"time"

	"github.com/amf-mrl/amf-mrl/ident"
	"github.com/amf-mrl/amf-mrl/invalid"
	"github.com/amf-mrl/amf-mrl/subscription"
)

// evaluation is the state of one request: who asks, where, and the rules that match.
type evaluation struct {
	*Evaluator
	Situation
	sub     subscription.Subscription
	profile subscription.Entries
	tac     *ident.TAC

	roaming    bool
	exemption  Exemption
	exemptedBy origin
	matched    []int // indexes of the rules that apply
	located    []int // those whose other conditions hold, and that have a location

	steps      []Step // stays nil without Explain
	validUntil time.Time
	err        error // the first fault in the records; there is then no answer
}

// begin matches the rules and settles the exemption.
func (v *evaluation) begin(profile *subscription.Profile) error {
	switch {
	case profile != nil:
		v.profile = profile.PLMNs
	case v.sub.Profile != "":
		return invalid.Params{{Path: "/profile", Kind: invalid.Reference, Reason: "the subscription names the profile " + invalid.Quote(string(v.sub.Profile)) + ", which was not given"}}
	}
	if v.sub.SUPI == "" {
		return invalid.At("/supi", "is required: rules and roaming depend on it")
	}
	v.roaming = !v.sub.SUPI.BelongsTo(v.ServingPLMN.PLMN())
	v.exemption = ExemptNone
	if v.sub.MPSPriority {
		v.exemption, v.exemptedBy = v.policy.Exemptions.MPS.orDefault(), origin{SourceExemption, "mps", "/exemptions/mps"}
	}
	if mcs := v.policy.Exemptions.MCS.orDefault(); v.sub.MCSPriority && mcs > v.exemption {
		v.exemption, v.exemptedBy = mcs, origin{SourceExemption, "mcs", "/exemptions/mcs"}
	}
	if v.Emergency {
		v.exemption, v.exemptedBy, v.DisasterRoaming = ExemptAll, origin{SourceExemption, "emergency", "/emergency"}, false
	}
	v.matchRules()
	return nil
}

func (v *evaluation) matchRules() {
	for _, i := range v.rules.appendCandidates(make([]int, 0, 32), &v.sub, v.ServingPLMN) {
		m := &v.policy.Rules[i].Match
		if !v.matches(m) {
			continue
		}
		named, inside := v.locate(m.Location)
		if named {
			v.located = append(v.located, i)
		}
		if !named || inside {
			v.matched = append(v.matched, i)
		} else if v.Explain {
			v.explain(v.ServingPLMN, partRule, EffectSkipped, "the UE is not known to be in the rule's location", v.ruleOrigin(i, "/match/location"))
		}
	}
}

// matches tries every condition but the SUPI prefixes, which the index has tried, and the location.
func (v *evaluation) matches(m *Match) bool {
	return (m.Roaming == nil || *m.Roaming == v.roaming) &&
		(len(m.ServingPLMNs) == 0 || slices.Contains(m.ServingPLMNs, v.ServingPLMN)) &&
		(len(m.Profiles) == 0 || slices.Contains(m.Profiles, v.sub.Profile))
}

// locate reports whether location names any area, and whether one holds the UE.
func (v *evaluation) locate(location []subscription.Area) (named, inside bool) {
	for _, area := range location {
		if area.AreaCode == "" {
			continue
		}
		if named = true; v.tac != nil && v.policy.Areas[area.AreaCode][v.ServingPLMN].Set().Has(*v.tac) {
			return true, true
		}
	}
	return named, false
}

// ruleNames lists the first few of rules, for a message.
func (v *evaluation) ruleNames(rules []int) string {
	const shown = 8
	var names []string
	for _, i := range rules[:min(len(rules), shown)] {
		names = append(names, v.ruleName(i))
	}
	if len(rules) > shown {
		names = append(names, "and more")
	}
	return strings.Join(names, ", ")
}

func (v *evaluation) ruleName(i int) string {
	if name := v.policy.Rules[i].Name; name != "" {
		return string(name)
	}
	return rulePath(i)
}

// mayRoamInDisaster reports whether the serving network takes this subscriber
// as a disaster roamer (TS 23.501 5.40.4).
func (v *evaluation) mayRoamInDisaster() bool {
	return slices.ContainsFunc(v.network(v.ServingPLMN).disasterHomes, v.sub.SUPI.BelongsTo)
}

// centre is the TAC that "nearest" is measured from in one network.
func (v *evaluation) centre(id ident.Network) ident.TAC {
	if id == v.ServingPLMN && v.tac != nil {
		return *v.tac
	}
	return 0
}

// unsupported reports the UDM's fields that played no part. An emergency would lift them anyway.
func (v *evaluation) unsupported() []Unenforced {
	if len(v.Unsupported) == 0 || v.Emergency {
		return nil
	}
	return []Unenforced{{Code: CodeUnsupported, PLMN: v.ServingPLMN, Detail: "these fields restrict, and are not applied: " + strings.Join(v.Unsupported, ", ")}}
}

func (v *evaluation) fail(err error) {
	if v.err == nil {
		v.err = err
	}
}

// tacs returns what areas come to in one network. A name that the policy lacks
// fails the request, as an empty area would lift a restriction.
func (v *evaluation) tacs(id ident.Network, areas []subscription.Area) ident.TACSet {
	if len(areas) == 0 {
		return ident.TACSet{}
	}
	tacs, missing := v.tacsOf(id, areas)
	if missing != "" {
		v.fail(invalid.Params{{Path: "/plmns", Kind: invalid.Reference, Reason: "the policy has no area " + invalid.Quote(string(missing))}})
	}
	return tacs
}

const maxEPSTAC = 0xFFFF

func (v *evaluation) epsTACs(id ident.Network, areas []subscription.EPSArea) ident.TACSet {
	if len(areas) == 0 {
		return ident.TACSet{}
	}
	return v.tacs(id, plainAreas(areas)).Between(0, maxEPSTAC)
}

func plainAreas(areas []subscription.EPSArea) []subscription.Area {
	plain := make([]subscription.Area, len(areas))
	for i, area := range areas {
		plain[i] = area.Area()
	}
	return plain
}
