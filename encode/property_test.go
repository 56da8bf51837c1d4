package encode

import (
	"bytes"
	"cmp"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/amf-mrl/amf-mrl/ident"
)

// generator makes valid lists, with sizes that favour the edges of each bound.
type generator struct{ *rand.Rand }

func (g generator) coin() bool { return g.IntN(2) == 0 }

func (g generator) size(limit int) int {
	switch g.IntN(12) {
	case 0:
		return limit
	case 1:
		return 1 + g.IntN(limit)
	}
	return 1 + g.IntN(3)
}

func (g generator) plmn() ident.PLMN {
	var octets uint32
	for range 6 {
		octets = octets<<4 | g.Uint32N(10)
	}
	if g.coin() {
		octets |= 0x00F000
	}
	return ident.PLMNFromRAN(octets)
}

// plmns returns different PLMNs, or half of the time none.
func (g generator) plmns(limit int) (plmns []ident.PLMN) {
	for n := g.size(limit) * g.IntN(2); len(plmns) < n; {
		if p := g.plmn(); !slices.Contains(plmns, p) {
			plmns = append(plmns, p)
		}
	}
	return plmns
}

func (g generator) rats(m *bitmap) ident.RATSet { return ident.RATSet(g.Uint64()) & m.known }

func (g generator) coreTypes(listed []ident.PLMN) (items []CNTypeRestriction) {
	for _, p := range listed[:g.IntN(len(listed)+1)] {
		items = append(items, CNTypeRestriction{p, []ident.CoreType{ident.EPC, ident.FiveGC}[g.IntN(2)]})
	}
	return items
}

func codes[T ~uint16 | ~uint32](g generator, limit, width int) []T {
	values := make([]T, g.size(limit))
	for i := range values {
		values[i] = T(g.Uint64N(1 << width))
	}
	return values
}

func (g generator) mobilityList() List {
	l := &MobilityRestrictionList{ServingPLMN: g.plmn(), EquivalentPLMNs: g.plmns(15), ServingEPCForbidden: g.coin()}
	l.CNTypeRestrictions = g.coreTypes(l.EquivalentPLMNs)
	for _, p := range g.plmns(16) {
		r := RATRestriction{PLMN: p, Restricted: g.rats(basicBitmap)}
		if g.coin() {
			r.Extended = &ExtendedRATRestriction{Primary: g.rats(primaryBitmap), Secondary: g.rats(secondaryBitmap)}
		}
		l.RATRestrictions = append(l.RATRestrictions, r)
	}
	for _, p := range g.plmns(16) {
		l.ForbiddenAreas = append(l.ForbiddenAreas, ForbiddenArea{p, codes[ident.TAC](g, 4096, 24)})
	}
	for _, p := range g.plmns(16) {
		a := ServiceArea{PLMN: p}
		if g.coin() {
			a.AllowedTACs = codes[ident.TAC](g, 16, 24)
		}
		if g.coin() {
			a.NotAllowedTACs = codes[ident.TAC](g, 16, 24)
		}
		l.ServiceAreas = append(l.ServiceAreas, a)
	}
	if g.coin() {
		l.LastEUTRANPLMN = g.plmn()
	}
	for _, p := range g.plmns(16) {
		l.PNINPN = append(l.PNINPN, PNINPN{p, g.coin(), codes[ident.CAGID](g, 256, 32)})
	}
	if l.PNINPN == nil && g.coin() {
		l.SNPN = &SNPN{ServingNID: ident.NID(g.Uint64N(1 << 44))}
		for _, p := range g.plmns(15) {
			l.SNPN.Equivalents = append(l.SNPN.Equivalents, EquivalentSNPN{p, ident.NID(g.Uint64N(1 << 44))})
		}
	}
	return l
}

func (g generator) handoverList() List {
	l := &HandoverRestrictionList{
		ServingPLMN: g.plmn(), EquivalentPLMNs: g.plmns(15), ForbiddenInterRATs: InterRATs(g.IntN(7)),
		NRSecondaryRestricted: g.coin(), UnlicensedRestricted: g.coin(), NRIn5GSRestricted: g.coin(),
	}
	l.CNTypeRestrictions = g.coreTypes(append([]ident.PLMN{l.ServingPLMN}, l.EquivalentPLMNs...))
	for _, p := range g.plmns(16) {
		l.ForbiddenTAs = append(l.ForbiddenTAs, ForbiddenTA{p, codes[ident.EPSTAC](g, 4096, 16)})
	}
	for _, p := range g.plmns(16) {
		l.ForbiddenLAs = append(l.ForbiddenLAs, ForbiddenLA{p, codes[ident.LAC](g, 4096, 16)})
	}
	if g.coin() {
		l.LastNGRANPLMN = g.plmn()
	}
	for _, p := range g.plmns(16) {
		l.RATRestrictions = append(l.RATRestrictions, EPSRATRestriction{p, g.rats(epsBitmap)})
	}
	return l
}

func TestRandomListsRoundTrip(t *testing.T) {
	g := generator{rand.New(rand.NewPCG(38413, 36413))}
	for i := range 1000 {
		p, list := Protocol(i%4), g.mobilityList()
		if p.EPS() {
			list = g.handoverList()
		}
		text := list.AppendJSON(nil)
		decoded, findings, err := Decode(mustEncode(t, p, list), Format{Protocol: p})
		if err != nil || len(findings) > 0 || !reflect.DeepEqual(decoded, list) {
			t.Fatalf("list %d changed on the wire (%v, %v): %.500s", i, err, findings, text)
		}
		if !reflect.DeepEqual(mustParse(t, p, string(text)), list) {
			t.Fatalf("list %d changed in JSON: %.500s", i, text)
		}
	}
}

// checkDecoded holds for any bytes: what decodes without a finding is valid, and survives a round trip.
func checkDecoded(t *testing.T, b []byte, f Format) {
	list, findings, err := Decode(b, f)
	if err != nil {
		return
	}
	if slices.ContainsFunc(findings, func(f Finding) bool { return f.Code == "" || f.Detail == "" }) {
		t.Fatalf("%x: a finding lacks its code or detail: %v", b, findings)
	}
	again, err := list.Append(nil, f)
	if err != nil {
		if len(findings) == 0 {
			t.Fatalf("%x has no finding, yet: %v", b, err)
		}
		return
	}
	second, _, err := Decode(again, f)
	if err != nil || !bytes.Equal(second.AppendJSON(nil), list.AppendJSON(nil)) {
		t.Fatalf("%x changed in a round trip: %v", b, err)
	}
	if second, err = ParseJSON(list.AppendJSON(nil), f.Protocol); err != nil {
		t.Fatalf("%x has a JSON form that can't be read: %v", b, err)
	}
	if viaJSON, err := second.Append(nil, f); err != nil || !bytes.Equal(viaJSON, again) {
		t.Fatalf("%x changed through its JSON form: %v", b, err)
	}
}

func TestEveryBitFlip(t *testing.T) {
	for _, v := range vectors(t) {
		b := mustHex(t, v.Hex)
		if len(b) > 200 {
			continue
		}
		for i := range 8 * len(b) {
			b[i/8] ^= 1 << (i % 8)
			checkDecoded(t, b, v.format())
			b[i/8] ^= 1 << (i % 8)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, v := range vectorsWithDrafts(f) {
		if b, format := mustHex(f, v.Hex), v.format(); len(b) <= 200 {
			f.Add(b, uint8(v.Protocol), uint8(format.Draft), *cmp.Or(format.DraftID, new(uint16)))
		}
	}
	f.Fuzz(func(t *testing.T, b []byte, p, draft uint8, id uint16) {
		format := Format{Protocol: Protocol(p % 4), Draft: Draft(draft), DraftID: &id}
		if format.Validate() != nil {
			format.Draft = NoDraft
		}
		checkDecoded(t, b, format)
	})
}
