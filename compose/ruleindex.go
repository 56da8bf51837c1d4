package compose

import (
	"slices"

	"github.com/amf-mrl/amf-mrl/ident"
	"github.com/amf-mrl/amf-mrl/subscription"
)

// ruleIndex files each rule under one of its conditions, so that a request
// tries only the rules that could match it, however many the policy has.
type ruleIndex struct {
	byPrefix  map[ident.SUPIPrefix][]int
	lengths   []int // of the prefixes, ascending
	byProfile map[subscription.Name][]int
	byNetwork map[ident.Network][]int
	others    []int
}

func newRuleIndex(rules []Rule) ruleIndex {
	x := ruleIndex{byPrefix: map[ident.SUPIPrefix][]int{}, byProfile: map[subscription.Name][]int{}, byNetwork: map[ident.Network][]int{}}
	for i := range rules {
		switch m := &rules[i].Match; {
		case len(m.SUPIPrefixes) > 0:
			file(x.byPrefix, m.SUPIPrefixes, i)
		case len(m.Profiles) > 0:
			file(x.byProfile, m.Profiles, i)
		case len(m.ServingPLMNs) > 0:
			file(x.byNetwork, m.ServingPLMNs, i)
		default:
			x.others = append(x.others, i)
		}
	}
	for prefix := range x.byPrefix {
		x.lengths = append(x.lengths, len(prefix))
	}
	slices.Sort(x.lengths)
	x.lengths = slices.Compact(x.lengths)
	return x
}

func file[K comparable](index map[K][]int, keys []K, rule int) {
	for _, key := range keys {
		index[key] = append(index[key], rule)
	}
}

// appendCandidates adds to an empty dst, in the policy's order, the rules that
// may match. Their SUPI prefixes do; their other conditions are still to try.
func (x *ruleIndex) appendCandidates(dst []int, sub *subscription.Subscription, serving ident.Network) []int {
	dst = append(append(append(dst, x.others...), x.byProfile[sub.Profile]...), x.byNetwork[serving]...)
	for _, n := range x.lengths {
		if n > len(sub.SUPI) {
			break
		}
		dst = append(dst, x.byPrefix[ident.SUPIPrefix(sub.SUPI[:n])]...)
	}
	slices.Sort(dst)
	return slices.Compact(dst)
}
