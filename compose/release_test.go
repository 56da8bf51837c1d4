package compose_test

import "testing"

func TestReleases(t *testing.T) {
	const satellites = `"ratRestrictions":["NR_U","NR_GEO","WB_E_UTRAN_LEO"]`
	runListCases(t, []listCase{
		{name: "16 has no satellite bits", given: given{home: satellites, ctx: `"release":16`},
			ie: `"ratRestrictions":[{"plmn":"001-01","restricted":["NR_U"]}]`, lost: []string{"RAT 001-01"}},
		{name: "16 has none in EPS", given: given{home: `"ratRestrictions":["NR_GEO"]`, ctx: `"release":16,"protocol":"s1ap"`}, lost: []string{"RAT 001-01"}},
		{name: "15 has no NR_U", given: given{home: satellites, ctx: `"release":15`}, lost: []string{"RAT 001-01"}},
		{name: "15 loses a secondary bar", given: given{home: `"secondaryRatRestrictions":["NR"]`, ctx: `"release":15`}, lost: []string{"RAT 001-01"}},
		{name: "15 widens a primary bar", given: given{home: `"primaryRatRestrictions":["NR"]`, ctx: `"release":15`},
			ie: `"ratRestrictions":[{"plmn":"001-01","restricted":["NR"]}]`, note: "stricter"},
		{name: "15 has no CAGs", given: given{home: `"allowedCagList":["00000001"],"cagOnlyIndicator":true`, ctx: `"release":15`}, lost: []string{"CAG 001-01"}},
		{name: "17 has no equivalent SNPNs", given: given{serving: snpn, policy: withSNPNs, ctx: `"release":17`}, ie: `"snpn":{"servingNid":"000007ED9D5"}`, note: "stricter"},
	})
	if _, err := (given{serving: snpn, ctx: `"release":15`}).list(t); err == nil {
		t.Error("Release 15 takes an SNPN")
	}
}

func TestDrafts(t *testing.T) {
	const additional = `"protocol":"xnap","draft":"additional-rat","draftId":60001`
	runListCases(t, []listCase{
		{name: "cn-type-list", given: given{policy: withPartner, home: `"coreNetworkTypeRestrictions":["EPC"]`, plmns: `"001-02":{"coreNetworkTypeRestrictions":["5GC"]}`,
			ctx: `"protocol":"xnap","draft":"cn-type-list","draftId":60000`}, ie: `"cnTypeRestrictions":[{"plmn":"001-01","forbidden":"EPC"}]`, note: "stricter"},
		{name: "5g-nr", given: given{home: `"primaryRatRestrictions":["NR"]`, ctx: `"protocol":"x2ap","draft":"5g-nr"`}, ie: `"forbiddenInterRats":"5G_NR","nrIn5gsRestricted":true`},
		{name: "5g-nr gives way", given: given{home: `"primaryRatRestrictions":["NR","UTRA"]`, ctx: `"protocol":"x2ap","draft":"5g-nr"`}, ie: `"forbiddenInterRats":"UTRAN","nrIn5gsRestricted":true`},
		{name: "additional-rat on the item", given: given{home: `"ratRestrictions":["WB_E_UTRAN_GEO"]`, ctx: additional},
			ie: `"ratRestrictions":[{"plmn":"001-01","additional":["WB_E_UTRAN_GEO"]}]`},
		{name: "additional-rat on the extended item", given: given{home: `"primaryRatRestrictions":["WB_E_UTRAN_OTHERSAT"],"secondaryRatRestrictions":["NR"]`, ctx: additional},
			ie: `"ratRestrictions":[{"plmn":"001-01","extended":{"secondary":["NR"],"additional":["WB_E_UTRAN_OTHERSAT"]}}]`},
		{name: "redcap", given: given{home: `"ratRestrictions":["NR_REDCAP"]`, ctx: `"protocol":"s1ap","draft":"redcap"`}, ie: `"ratRestrictions":[{"plmn":"001-01","restricted":["NR_REDCAP"]}]`},
		{name: "redcap takes the NR satellite bits", given: given{home: `"ratRestrictions":["NR_GEO"]`, ctx: `"protocol":"s1ap","draft":"redcap"`}, lost: []string{"RAT 001-01"}},
	})
}
