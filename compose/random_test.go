package compose_test

import (
	"math/rand/v2"
	"slices"
	"time"

	"github.com/amf-mrl/amf-mrl/compose"
	"github.com/amf-mrl/amf-mrl/ident"
	"github.com/amf-mrl/amf-mrl/subscription"
)

// A small world, so that random records often meet. Each network has the TACs 1 to worldTACs.
const worldTACs = 48

var (
	worldPLMNs = networks("001-01", "001-001", "999-123")
	worldSNPNs = networks("001-01-000007ED9D5", "999-70-10000000001")
	worldAll   = slices.Concat(worldPLMNs, worldSNPNs)
	worldNow   = time.Date(2027, 1, 10, 0, 0, 0, 0, time.UTC)
	worldRATs  = []ident.RAT{
		ident.EUTRA, ident.NR, ident.NRU, ident.EUTRAU, ident.NRLEO, ident.NROtherSat, ident.WBEUTRANLEO, ident.WBEUTRANGEO,
		ident.NRRedCap, ident.NBIoT, ident.LTEMGEO, ident.GERA, ident.UTRA, ident.CDMA2000,
	}
)

func networks(names ...string) (out []ident.Network) {
	for _, name := range names {
		n, err := ident.ParseNetwork(name)
		if err != nil {
			panic(err)
		}
		out = append(out, n)
	}
	return out
}

type dice struct{ *rand.Rand }

func (d dice) oneIn(n int) bool { return d.IntN(n) == 0 }

func pick[T any](d dice, from ...T) T { return from[d.IntN(len(from))] }

// maybe returns nil, or once in n a list of up to three.
func maybe[T any](d dice, n int, from ...T) []T {
	if !d.oneIn(n) {
		return nil
	}
	out := []T{}
	for range d.IntN(4) {
		out = append(out, pick(d, from...))
	}
	return out
}

func (d dice) flag(n int) *bool {
	if !d.oneIn(n) {
		return nil
	}
	return new(d.oneIn(2))
}

func (d dice) tacs() ident.TACList {
	var ranges []ident.TACRange
	for range d.IntN(4) {
		first := ident.TAC(1 + d.IntN(worldTACs))
		ranges = append(ranges, ident.TACRange{First: first, Last: min(worldTACs, first+pick[ident.TAC](d, 0, 0, 2, 25))})
	}
	return ident.NewTACList(ranges...)
}

func (d dice) areas(id ident.Network) []subscription.Area {
	areas := []subscription.Area{}
	if d.oneIn(3) {
		areas = append(areas, subscription.Area{AreaCode: "port"})
	}
	if id != ident.AnyNetwork {
		areas = append(areas, subscription.Area{TACs: d.tacs()})
	}
	return areas
}

func (d dice) serviceArea(id ident.Network) *subscription.ServiceArea {
	s := &subscription.ServiceArea{RestrictionType: pick(d, 0, subscription.AllowedAreas, subscription.NotAllowedAreas)}
	if s.RestrictionType != 0 {
		s.Areas = d.areas(id)
	}
	if maximum := new(uint32(d.IntN(4))); d.oneIn(4) {
		if s.RestrictionType == subscription.NotAllowedAreas {
			s.MaxNumOfTAsForNotAllowedAreas = maximum
		} else {
			s.MaxNumOfTAs = maximum
		}
	}
	return s
}

func (d dice) entries(rule bool) subscription.Entries {
	entries := subscription.Entries{}
	for _, id := range append(slices.Clone(worldAll), ident.AnyNetwork) {
		if d.oneIn(2) {
			continue
		}
		r := &subscription.Restrictions{
			RATRestrictions: maybe(d, 3, worldRATs...), PrimaryRATRestrictions: maybe(d, 5, worldRATs...), SecondaryRATRestrictions: maybe(d, 5, worldRATs...),
			CoreNetworkTypeRestrictions: maybe(d, 10, ident.EPC, ident.FiveGC), AccessTypeRestrictions: maybe(d, 25, ident.Access3GPP, ident.AccessNon3GPP),
			Barred: d.flag(20), CAGOnlyIndicator: d.flag(8),
		}
		if d.oneIn(3) {
			r.ForbiddenAreas = d.areas(id)
		}
		if !rule && d.oneIn(2) {
			r.ServiceAreaRestriction = d.serviceArea(id)
		}
		if id != ident.AnyNetwork {
			r.ForbiddenLACs = maybe[ident.LAC](d, 4, 1, 2, 3)
			r.EPSForbiddenAreas = maybe(d, 4, subscription.EPSArea{TACs: ident.EPSTACList{TACList: d.tacs()}}, subscription.EPSArea{AreaCode: "port"})
		}
		if id != ident.AnyNetwork && !rule {
			r.AllowedCAGList = maybe[ident.CAGID](d, 2, 1, 2)
			r.TimedCAGs = maybe(d, 5, subscription.TimedCAG{CAGID: 2, End: &worldNow}, subscription.TimedCAG{CAGID: 3, Start: &worldNow})
		}
		entries[id] = r
	}
	return entries
}

func (d dice) policy() compose.Policy {
	p := compose.Policy{
		Networks:   map[ident.Network]compose.NetworkPolicy{},
		Areas:      map[subscription.Name]compose.NamedArea{"port": {}},
		Exemptions: compose.Exemptions{MPS: compose.Exemption(d.IntN(4)), MCS: compose.Exemption(d.IntN(4))},
	}
	for _, id := range worldAll {
		p.Areas["port"][id] = d.tacs()
		n := compose.NetworkPolicy{Equivalents: maybe(d, 1, worldAll...), RATAreas: map[ident.RAT][]subscription.Area{pick(d, worldRATs...): d.areas(id)}}
		if d.oneIn(2) {
			n.TACs = ident.NewTACList(ident.TACRange{First: 1, Last: worldTACs})
			n.Disaster = &compose.Disaster{Areas: d.areas(id), HomePLMNs: []ident.PLMN{worldPLMNs[0].PLMN(), worldPLMNs[2].PLMN()}}
		}
		p.Networks[id] = n
	}
	for range d.IntN(3) {
		p.Rules = append(p.Rules, compose.Rule{PLMNs: d.entries(true), Match: compose.Match{
			Roaming: d.flag(3), ServingPLMNs: maybe(d, 3, worldAll...), SUPIPrefixes: maybe[ident.SUPIPrefix](d, 3, "imsi-001", "imsi-00101", "imsi-999", "imsi-", "nai-a-prefix-longer-than-any-supi"),
			Profiles: maybe[subscription.Name](d, 4, "shared", "other"),
			Location: maybe(d, 3, subscription.Area{AreaCode: "port"}),
		}})
	}
	return p
}

// request makes random records, and a context for them.
func (d dice) request(eps bool) request {
	r := request{
		Policy: d.policy(),
		Subscription: subscription.Subscription{
			SUPI: pick[ident.SUPI](d, "imsi-001010000000001", "imsi-999123000000001"), PLMNs: d.entries(false),
			MPSPriority: d.oneIn(8), MCSPriority: d.oneIn(8),
		},
		Context: &compose.Context{Situation: compose.Situation{ServingPLMN: pick(d, worldAll...), At: worldNow, VisitedTACs: d.tacs(), Emergency: d.oneIn(25)}},
	}
	if d.oneIn(2) {
		r.Subscription.Profile, r.Profile = "shared", &subscription.Profile{PLMNs: d.entries(false)}
	}
	if !d.oneIn(4) {
		r.Context.TAC = new(ident.TAC(1 + d.IntN(worldTACs)))
	}
	if d.oneIn(8) {
		r.Context.PCFServiceArea = d.serviceArea(r.Context.ServingPLMN)
	}
	if eps {
		r.Context.ServingPLMN = pick(d, worldPLMNs...)
	} else {
		r.Context.DisasterRoaming = r.Policy.Networks[r.Context.ServingPLMN].Disaster != nil && d.oneIn(6)
	}
	return r
}
