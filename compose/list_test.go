package compose_test

import (
	"cmp"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/amf-mrl/amf-mrl/compose"
	"github.com/amf-mrl/amf-mrl/encode"
	"github.com/amf-mrl/amf-mrl/ident"
	"github.com/amf-mrl/amf-mrl/invalid"
	"github.com/amf-mrl/amf-mrl/subscription"
)

// given is a case in short: the insides of JSON objects, served in 001-01 unless it says otherwise.
type given struct{ policy, sub, home, plmns, profile, serving, ctx, supi string }

func members(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(s string) bool { return s == "" }), ",")
}

func (g given) situation() string {
	return members(fmt.Sprintf(`"servingPlmn":%q`, cmp.Or(g.serving, "001-01")), g.ctx)
}

func (g given) records(t testing.TB) request {
	t.Helper()
	r := request{
		Policy: parse[compose.Policy](t, "{"+g.policy+"}"),
		Subscription: parse[subscription.Subscription](t, "{"+members(
			fmt.Sprintf(`"supi":%q`, cmp.Or(g.supi, "imsi-001010000000001")), g.sub,
			`"plmns":{`+members(`"001-01":{`+g.home+`}`, g.plmns)+`}`)+"}"),
	}
	if g.profile != "" {
		r.Profile = new(parse[subscription.Profile](t, `{"plmns":{`+g.profile+`}}`))
	}
	return r
}

func (g given) list(t testing.TB) (compose.Result, error) {
	t.Helper()
	r := g.records(t)
	r.Context = new(parse[compose.Context](t, "{"+g.situation()+"}"))
	return r.list(t)
}

func (g given) mustList(t testing.TB) compose.Result {
	t.Helper()
	result, err := g.list(t)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

type listCase struct {
	name string
	given
	ie   string // the members after servingPlmn
	lost []string
	note string
}

func runListCases(t *testing.T, cases []listCase) {
	for _, tc := range cases {
		t.Run(tc.name, func(t *testing.T) {
			got := tc.mustList(t)
			sameJSON(t, []byte("{"+members(`"servingPlmn":"001-01"`, tc.ie)+"}"), got.List.AppendJSON(nil))
			if !slices.Equal(lost(got.Unenforced), tc.lost) {
				t.Errorf("unenforced = %q, want %q", lost(got.Unenforced), tc.lost)
			}
			if notes := strings.Join(got.Notes, "\n"); !strings.Contains(notes, tc.note) {
				t.Errorf("notes = %q, want %q among them", notes, tc.note)
			}
		})
	}
}

const (
	withPartner = `"networks":{"001-01":{"equivalents":["001-02"]}}`
	partnerIE   = `"equivalentPlmns":["001-02"]`
	snpn        = "001-01-000007ED9D5"
	withSNPNs   = `"networks":{"` + snpn + `":{"equivalents":["999-70-10000000001"]}}`
	byLocation  = `"areas":{"port":{"001-01":["000010"]}},"rules":[{"name":"port","match":{"location":[{"areaCode":"port"}]},"plmns":{"*":{"ratRestrictions":["NR"]}}}]`
)

func TestListRules(t *testing.T) {
	runListCases(t, []listCase{
		{name: "a rule's false and empty list lift nothing",
			given: given{home: `"barred":true,"ratRestrictions":["NR"]`, policy: `"rules":[{"plmns":{"*":{"barred":false,"ratRestrictions":[]}}}]`},
			ie:    `"ratRestrictions":[{"plmn":"001-01","restricted":["NR"]}]`, lost: []string{"PLMN 001-01"}},
		{name: "a rule adds its network's entry and its star, and ratRestrictions beside the other lists",
			given: given{policy: `"rules":[{"plmns":{"*":{"ratRestrictions":["NR"],"primaryRatRestrictions":["NR_GEO"]},"001-01":{"ratRestrictions":["EUTRA"]}}}]`},
			ie:    `"ratRestrictions":[{"plmn":"001-01","restricted":["EUTRA","NR","NR_GEO"]}]`},
		{name: "roaming false matches at home", given: given{policy: `"rules":[{"match":{"roaming":false},"plmns":{"*":{"coreNetworkTypeRestrictions":["EPC"]}}}]`},
			ie: `"servingEpcForbidden":true`},
		{name: "a rule for another profile", given: given{policy: `"rules":[{"match":{"profiles":["iot"]},"plmns":{"*":{"barred":true}}}]`}},
		{name: "a rule's RAT bar brings the RAT's areas",
			given: given{policy: `"networks":{"001-01":{"ratAreas":{"NR_REDCAP":[{"tacs":["000030"]}]}}},"rules":[{"plmns":{"*":{"ratRestrictions":["NR_REDCAP"]}}}]`},
			ie:    `"forbiddenAreas":[{"plmn":"001-01","tacs":["000030"]}]`},
		{name: "EUTRA_U is secondary only", given: given{home: `"ratRestrictions":["EUTRA_U"]`, policy: `"networks":{"001-01":{"ratAreas":{"EUTRA_U":[{"tacs":["000030"]}]}}}`},
			ie: `"ratRestrictions":[{"plmn":"001-01","extended":{"secondary":["EUTRA_U"]}}]`},
		{name: "a location rule is noted even where it does not apply", given: given{policy: byLocation, ctx: `"tac":"000011"`}, note: "ask again"},
		{name: "an emergency needs no location", given: given{policy: byLocation, ctx: `"emergency":true`}},
		{name: "ALL keeps barred", given: given{policy: `"exemptions":{"mps":"NONE","mcs":"ALL"}`, sub: `"mpsPriority":true,"mcsPriority":true`, home: `"barred":true,"ratRestrictions":["NR"]`},
			lost: []string{"PLMN 001-01"}},
		{name: "an emergency lifts barred and skips disaster roaming", given: given{policy: withPartner, plmns: `"*":{"barred":true}`, ctx: `"emergency":true,"disasterRoaming":true`}, ie: partnerIE},
		{name: "an exemption lifts the PCF's area too", given: given{sub: `"mpsPriority":true`, ctx: `"pcfServiceArea":{"restrictionType":"ALLOWED_AREAS","areas":[]}`}},
		{name: "an empty service area clears the profile's", given: given{home: `"serviceAreaRestriction":{}`, profile: `"*":{"serviceAreaRestriction":{"maxNumOfTAs":0}}`}},
		{name: "a maximum of none", given: given{home: `"serviceAreaRestriction":{"maxNumOfTAs":0}`}, ie: `"serviceAreas":[{"plmn":"001-01","allowedTacs":["FFFFFE"]}]`},
		{name: "visited TACs count once, in order, ranges too",
			given: given{home: `"serviceAreaRestriction":{"maxNumOfTAs":3},"forbiddenAreas":[{"tacs":["000002"]}]`, ctx: `"visitedTacs":["000009","000002","000009","000001-FFFFFD"]`},
			ie:    `"forbiddenAreas":[{"plmn":"001-01","tacs":["000002"]}],"serviceAreas":[{"plmn":"001-01","allowedTacs":["000001","000003","000009"]}]`},
		{name: "a maximum not yet reached is noted", given: given{home: `"serviceAreaRestriction":{"maxNumOfTAs":3}`}, note: "ask again"},
		{name: "not allowed in the whole network", given: given{policy: `"networks":{"001-01":{"tacs":["000001-000020"]}}`, home: `"serviceAreaRestriction":{"restrictionType":"NOT_ALLOWED_AREAS","areas":[{"tacs":["000001-000020"]}]}`},
			ie: `"serviceAreas":[{"plmn":"001-01","allowedTacs":["FFFFFE"]}]`},
		{name: "equivalents once each, and never the network itself", given: given{policy: `"networks":{"001-01":{"equivalents":["001-02","00102","001-01","` + snpn + `"]}}`}, ie: partnerIE},
		{name: "an equivalent without 3GPP access", given: given{policy: withPartner, plmns: `"001-02":{"accessTypeRestrictions":["3GPP_ACCESS"]}`}},
		{name: "EPS bars are noted in a 5GS list", given: given{home: `"ratRestrictions":["GERA"],"forbiddenLacs":["0001"]`}, note: "Handover Restriction List"},
		{name: "an equivalent SNPN's restrictions", given: given{serving: snpn, policy: withSNPNs, plmns: `"999-70-10000000001":{"ratRestrictions":["NR_U"]},"*":{"cagOnlyIndicator":true}`},
			ie: `"snpn":{"servingNid":"000007ED9D5","equivalents":[{"plmn":"999-70","nid":"10000000001"}]}`, lost: []string{"SNPN 999-70-10000000001"}},
		{name: "an equivalent SNPN without 5GC", given: given{serving: snpn, policy: withSNPNs, plmns: `"999-70-10000000001":{"coreNetworkTypeRestrictions":["5GC"]}`},
			ie: `"snpn":{"servingNid":"000007ED9D5"}`},

		{name: "EPS: a named area's wide TACs play no part", given: given{ctx: `"protocol":"s1ap"`, policy: `"areas":{"a":{"001-01":["00FFFF-010005"]}}`, home: `"epsForbiddenAreas":[{"areaCode":"a"}]`},
			ie: `"forbiddenTas":[{"plmn":"001-01","tacs":["FFFF"]}]`},
		{name: "EPS: a CAG-only equivalent stays", given: given{ctx: `"protocol":"s1ap"`, policy: withPartner, plmns: `"001-02":{"cagOnlyIndicator":true}`}, ie: partnerIE, note: "Mobility Restriction List"},
		{name: "EPS: ratAreas enforce nothing", given: given{ctx: `"protocol":"x2ap"`, policy: `"networks":{"001-01":{"ratAreas":{"NBIOT":[{"tacs":["000030"]}]}}}`, home: `"ratRestrictions":["NBIOT"]`},
			lost: []string{"RAT 001-01"}},
		{name: "EPS: one flag covers both unlicensed RATs", given: given{ctx: `"protocol":"s1ap"`, policy: withPartner, home: `"secondaryRatRestrictions":["EUTRA_U"]`, plmns: `"001-02":{"secondaryRatRestrictions":["NR_U"]}`},
			ie: partnerIE + `,"unlicensedRestricted":true`},
		{name: "a RAT that is never secondary", given: given{home: `"secondaryRatRestrictions":["NR_LEO"]`}, note: "NR_LEO as secondary"},
		{name: "EPS: both core types", given: given{ctx: `"protocol":"s1ap"`, home: `"coreNetworkTypeRestrictions":["EPC","5GC"]`},
			ie: `"cnTypeRestrictions":[{"plmn":"001-01","forbidden":"5GC"}]`, lost: []string{"CORE_NETWORK 001-01"}},
	})
}

// Each of these is a fault that some core has shipped.
func TestKnownFaults(t *testing.T) {
	for _, tc := range []struct {
		name string
		given
		hex string
	}{
		{"three-digit MNC in RAN order", given{serving: "999-123"}, "00991932"},
		{"MNC with leading zeros", given{serving: "001-001"}, "00000110"},
		{"MNC 010", given{serving: "999-010"}, "00990901"},
		{"MNC zero", given{serving: "999-00"}, "0099f900"},
		{"TAC is hex", given{home: `"forbiddenAreas":[{"tacs":["000010"]}]`}, "1000f1100000f1100000000010"},
		{"TAC letter case", given{home: `"forbiddenAreas":[{"tacs":["00000a","00000A"]}]`}, "1000f1100000f110000000000a"},
		{"TAC belongs to its PLMN", given{home: `"forbiddenAreas":[{"tacs":["000001"]}]`, serving: "999-70"}, "0099f907"},
		{"one RAT item", given{home: `"ratRestrictions":["NR","EUTRA"]`}, "2000f1100000f1106000"},
		{"no empty bitmap", given{home: `"ratRestrictions":["NR_REDCAP"]`}, "0000f110"},
		{"a roamer's serving PLMN", given{supi: "imsi-999700000000001"}, "0000f110"},
		{"service area", given{home: `"serviceAreaRestriction":{"restrictionType":"ALLOWED_AREAS","areas":[{"tacs":["000001-000003"]}]}`}, "0800f1100400f11020000001000002000003"},
		{"extension value", given{home: `"ratRestrictions":["GERA","UTRA"]`, ctx: `"protocol":"s1ap"`}, "0800f11080"},
	} {
		list, format := tc.mustList(t).List, encode.Format{}
		if _, eps := list.(*encode.HandoverRestrictionList); eps {
			format.Protocol = encode.S1AP
		}
		if value, err := list.Append(nil, format); err != nil || hex.EncodeToString(value) != tc.hex {
			t.Errorf("%s: %x, %v; want %s", tc.name, value, err, tc.hex)
		}
	}
}

func TestForbiddenEverywhereKeepsTheNearest(t *testing.T) {
	got := given{home: `"forbiddenAreas":[{"tacs":["000001-FFFFFD"]}]`, ctx: `"tac":"800000"`}.mustList(t)
	tacs := got.List.(*encode.MobilityRestrictionList).ForbiddenAreas[0].TACs
	if len(tacs) != 4096 || tacs[0] != 0x800000-2048 || tacs[4095] != 0x800000+2047 {
		t.Errorf("%d TACs, from %s to %s", len(tacs), tacs[0], tacs[len(tacs)-1])
	}
	if !slices.Equal(lost(got.Unenforced), []string{"FORBIDDEN_AREA 001-01"}) {
		t.Errorf("unenforced = %v", got.Unenforced)
	}
}

func TestCAGsOfTwoLayersPassTheLimit(t *testing.T) {
	r := given{profile: `"001-01":{"timedCags":[{"cagId":"FFFFFFFF"}]}`}.records(t)
	for id := range ident.CAGID(256) {
		for _, entry := range r.Subscription.PLMNs {
			entry.AllowedCAGList = append(entry.AllowedCAGList, id)
		}
	}
	r.Context = new(parse[compose.Context](t, `{"servingPlmn":"001-01","at":"2027-01-01T00:00:00Z"}`))
	got, err := r.list(t)
	if err != nil || got.List.Validate(encode.Format{}) != nil || !strings.Contains(strings.Join(got.Notes, ""), "256 of 257") {
		t.Errorf("notes %q, error %v", got.Notes, err)
	}
}

func TestValidUntil(t *testing.T) {
	const timed = `"timedCags":[{"cagId":"00000001","start":"2027-01-01T00:00:00Z","end":"2027-02-01T00:00:00Z"}]`
	for _, tc := range []struct{ at, want string }{
		{"2026-06-01T00:00:00Z", "2027-01-01"}, {"2027-01-01T00:00:00Z", "2027-02-01"}, {"2027-02-01T00:00:00Z", "0001-01-01"},
	} {
		// The equivalent is left out until its CAG begins, so the list still depends on it.
		got := given{policy: withPartner, plmns: `"001-02":{"cagOnlyIndicator":true,` + timed + `}`, ctx: `"at":"` + tc.at + `"`}.mustList(t)
		if day := got.ValidUntil.Format(time.DateOnly); day != tc.want {
			t.Errorf("at %s: validUntil = %s, want %s", tc.at, day, tc.want)
		}
	}
}

func TestListRefusesRatherThanLifts(t *testing.T) {
	for path, g := range map[string]given{
		"/profile":                         {sub: `"profile":"gone"`},
		"/plmns":                           {home: `"forbiddenAreas":[{"areaCode":"gone"}]`},
		"/at":                              {home: `"timedCags":[{"cagId":"00000001"}]`},
		"/pcfServiceArea/areas/0/areaCode": {ctx: `"pcfServiceArea":{"restrictionType":"NOT_ALLOWED_AREAS","areas":[{"areaCode":"gone"}]}`},
		"/servingPlmn":                     {serving: snpn, ctx: `"protocol":"s1ap","emergency":true`},
		"/disasterRoaming":                 {ctx: `"protocol":"x2ap","disasterRoaming":true,"emergency":true`},
	} {
		got, err := g.list(t)
		if faults, _ := errors.AsType[invalid.Params](err); len(faults) != 1 || faults[0].Path != path || got.List != nil {
			t.Errorf("%s: list %v, error %v", path, got.List, err)
		}
	}
}
