package compose_test

import (
	"fmt"
	"strings"
	"testing"
)

func TestNAS(t *testing.T) {
	const (
		allAllowed = `"serviceAreaList":"27046000f110"`
		noCAGs     = `"cagInformationList":"750000","extendedCagInformationList":"710000"`
		twoPLMNs   = `"999-123":{"cagOnlyIndicator":true}`
		oneCAG     = `"allowedCagList":["0000000A"]`
	)
	for name, tc := range map[string]struct {
		given
		want string
	}{
		"no restriction lifts what the UE has": {given{}, allAllowed + "," + noCAGs},
		"equivalents in NAS digit order": {given{policy: `"networks":{"001-01":{"equivalents":["999-123"]}}`, plmns: `"999-123":{"serviceAreaRestriction":{"restrictionType":"ALLOWED_AREAS","areas":[]}}`},
			`"equivalentPlmns":"4a03993921",` + allAllowed + "," + noCAGs},
		"a not-allowed area": {given{home: `"serviceAreaRestriction":{"restrictionType":"NOT_ALLOWED_AREAS","areas":[{"tacs":["000001","000005"]}]}`},
			`"serviceAreaList":"270a8100f110000001000005",` + noCAGs},
		"at home, unlisted PLMNs too": {given{home: oneCAG, plmns: twoPLMNs},
			allAllowed + `,"cagInformationList":"75000e0800f110000000000a0499392101","extendedCagInformationList":"710010000800f110000000000a000499392101"`},
		"roaming, the serving PLMN alone": {given{home: oneCAG, plmns: twoPLMNs, supi: "imsi-999700000000001"},
			allAllowed + `,"cagInformationList":"7500090800f110000000000a","extendedCagInformationList":"71000a000800f110000000000a"`},
		"an SNPN has no CAG list": {given{serving: snpn, home: oneCAG}, allAllowed},
		"EPS has none":            {given{ctx: `"protocol":"s1ap"`}, ""},
	} {
		t.Run(name, func(t *testing.T) { sameJSON(t, []byte("{"+tc.want+"}"), marshal(t, tc.mustList(t).NAS)) })
	}
}

func TestLongCAGListsAreExtendedOnly(t *testing.T) {
	for n, fits := range map[int]bool{62: true, 63: false} {
		var ids []string
		for i := range n {
			ids = append(ids, fmt.Sprintf(`"%08X"`, i))
		}
		got := given{home: `"allowedCagList":[` + strings.Join(ids, ",") + `]`}.mustList(t)
		if (got.NAS.CAGInformationList != nil) != fits || (len(got.Notes) == 0) != fits || len(got.NAS.ExtendedCAGInformationList) != 9+4*n {
			t.Errorf("%d IDs: %s, notes %q", n, marshal(t, got.NAS), got.Notes)
		}
	}
}
