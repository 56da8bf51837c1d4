package compose

import (
	"fmt"
	"maps"
	"slices"

	"github.com/amf-mrl/amf-mrl/ident"
	"github.com/amf-mrl/amf-mrl/invalid"
	"github.com/amf-mrl/amf-mrl/subscription"
)

// CheckEntries holds the valid entries of a subscription or profile against
// the policy. It refuses an area that the policy lacks, and warns of what is
// allowed but looks like a slip. All paths begin with "/plmns".
func (e *Evaluator) CheckEntries(entries subscription.Entries) (warnings invalid.Params, err error) {
	if err := e.checkReferences(entries); err != nil {
		return nil, invalid.Under("/plmns", err)
	}
	for _, id := range entries.Networks() {
		r := entries[id]
		found := e.entryWarnings(id, r)
		if len(r.RATRestrictions) > 0 && r.PrimaryRATRestrictions != nil && r.SecondaryRATRestrictions != nil {
			found.Add("/ratRestrictions", "is ignored, because primaryRatRestrictions and secondaryRatRestrictions are both given")
		}
		if len(found) > 0 {
			warnings.Merge("/plmns/"+id.String(), found)
		}
	}
	return warnings, nil
}

func (e *Evaluator) entryWarnings(id ident.Network, r *subscription.Restrictions) (warnings invalid.Params) {
	warnOfNon3GPP := func(field string, rats []ident.RAT) {
		if barred := ident.RATs(rats...) & ident.Non3GPPRATs; barred != 0 {
			warnings.Add(field, "a bar on %s has no effect: non-3GPP access is barred as a whole, by NON_3GPP_ACCESS in accessTypeRestrictions", barred)
		}
	}
	warnOfNon3GPP("/ratRestrictions", r.RATRestrictions)
	warnOfNon3GPP("/primaryRatRestrictions", r.PrimaryRATRestrictions)
	warnOfNon3GPP("/secondaryRatRestrictions", r.SecondaryRATRestrictions)
	if slices.Contains(r.PrimaryRATRestrictions, ident.EUTRAU) {
		warnings.Add("/primaryRatRestrictions", "a bar on EUTRA_U has no effect here: it exists only as a secondary RAT")
	}
	primary := ident.RATs(r.RATRestrictions...) | ident.RATs(r.PrimaryRATRestrictions...)
	if idle := ident.RATs(r.SecondaryRATRestrictions...) &^ (primary | secondaryBits | ident.Non3GPPRATs); idle != 0 {
		warnings.Add("/secondaryRatRestrictions", "no list carries a bar on %s here: only EUTRA, NR, EUTRA_U and NR_U can be secondary", idle)
	}
	if id == ident.AnyNetwork {
		return warnings
	}
	if id.IsSNPN() && hasCAGData(r) {
		warnings.Add("", "the CAG fields play no part in an SNPN")
	}
	known := e.network(id).tacs
	for ref, area := range r.Areas() {
		if name := area.AreaCode; name != "" && e.policy.Areas[name][id].Set().IsEmpty() {
			warnings.Add(ref.Path()+"/areaCode", "the area %q has no TAC in %s", name, id)
		}
		if ref.EPS || known.IsEmpty() {
			continue
		}
		ranges := area.TACs.Ranges()
		if i := slices.IndexFunc(ranges, func(r ident.TACRange) bool { return !known.Covers(r) }); i >= 0 {
			warnings.Add(ref.Path()+"/tacs", "%s reaches outside the policy's tacs for %s", ranges[i], id)
		}
	}
	return warnings
}

// Warnings returns what in the policy is allowed but looks like a slip.
// profileExists may be nil when the profiles are not known.
func (e *Evaluator) Warnings(profileExists func(subscription.Name) bool) (warnings invalid.Params) {
	for _, id := range sortedNetworks(e.policy.Networks) {
		warnings.Merge("/networks/"+id.String(), e.networkWarnings(id).Err())
	}
	named := map[subscription.Name]bool{}
	for i, rule := range e.policy.Rules {
		if rule.Name != "" && named[rule.Name] {
			warnings.Add(rulePath(i)+"/name", "an earlier rule is called %q too; both apply", rule.Name)
		}
		named[rule.Name] = true
		warnings.Merge(rulePath(i)+"/match", rule.Match.emptyConditions().Err())
		for j, name := range rule.Match.Profiles {
			if profileExists != nil && !profileExists(name) {
				warnings.Add(fmt.Sprintf("%s/match/profiles/%d", rulePath(i), j), "there is no profile %q", name)
			}
		}
		for _, id := range rule.PLMNs.Networks() {
			warnings.Merge(rulePath(i)+"/plmns/"+id.String(), e.entryWarnings(id, rule.PLMNs[id]).Err())
		}
	}
	return warnings
}

func (m *Match) emptyConditions() (warnings invalid.Params) {
	warn := func(field string, given, empty bool) {
		if given && empty {
			warnings.Add(field, "is empty, so it is no condition: the rule applies as if it were left out")
		}
	}
	warn("/supiPrefixes", m.SUPIPrefixes != nil, len(m.SUPIPrefixes) == 0)
	warn("/servingPlmns", m.ServingPLMNs != nil, len(m.ServingPLMNs) == 0)
	warn("/profiles", m.Profiles != nil, len(m.Profiles) == 0)
	warn("/location", m.Location != nil, !slices.ContainsFunc(m.Location, func(a subscription.Area) bool { return a.AreaCode != "" }))
	return warnings
}

func (e *Evaluator) networkWarnings(id ident.Network) (warnings invalid.Params) {
	entry := e.policy.Networks[id]
	for i, other := range entry.Equivalents {
		switch {
		case other == id:
			warnings.Add(fmt.Sprintf("/equivalents/%d", i), "is ignored: it is the network itself")
		case other.IsSNPN() != id.IsSNPN():
			warnings.Add(fmt.Sprintf("/equivalents/%d", i), "is ignored: a PLMN and an SNPN can't be equivalent")
		}
	}
	for _, rat := range slices.Sorted(maps.Keys(entry.RATAreas)) {
		if len(entry.RATAreas[rat]) > 0 && !e.networks[id].ownTACRATs.Has(rat) {
			warnings.Add("/ratAreas/"+rat.String(), "comes to no TAC in %s", id)
		}
	}
	if entry.Disaster != nil && len(entry.Disaster.HomePLMNs) == 0 {
		warnings.Add("/disaster/homePlmns", "is empty, so disaster roaming is refused to everyone")
	}
	return warnings
}

func isTrue(b *bool) bool { return b != nil && *b }
