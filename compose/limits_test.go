package compose_test

import (
	"errors"
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/amf-mrl/amf-mrl/compose"
	"github.com/amf-mrl/amf-mrl/encode"
	"github.com/amf-mrl/amf-mrl/internal/strictjson"
	"github.com/amf-mrl/amf-mrl/invalid"
)

func repeat(n int, item func(i int) string) string {
	items := make([]string, n)
	for i := range items {
		items[i] = item(i)
	}
	return strings.Join(items, ",")
}

func same(item string) func(int) string { return func(int) string { return item } }

func plmnKey(i int) string { return fmt.Sprintf(`"%03d-%03d"`, 200+i/1000, i%1000) }

func TestLimitsAreNamed(t *testing.T) {
	emptyNetworks := func(n int) string { return repeat(n, func(i int) string { return plmnKey(i) + ":{}" }) }
	for _, tc := range []struct {
		path   string
		limit  int
		policy func(n int) string
	}{
		{"/rules", 10_000, func(n int) string { return `"rules":[` + repeat(n, same("{}")) + `]` }},
		{"/networks", 10_000, func(n int) string { return `"networks":{` + emptyNetworks(n) + `}` }},
		{"/areas", 10_000, func(n int) string { return `"areas":{` + emptyNetworks(n) + `}` }},
		{"/rules/0/plmns", 2048, func(n int) string { return `"rules":[{"plmns":{` + emptyNetworks(n) + `}}]` }},
		{"/rules/1/match/profiles", 100_000, func(n int) string { return `"rules":[{},{"match":{"profiles":[` + repeat(n, same(`"a"`)) + `]}}]` }},
		{"/rules", 200_000, func(n int) string {
			rule := func(areas int) string { return `{"match":{"location":[` + repeat(areas, same("{}")) + `]}}` }
			return `"rules":[` + rule(100_000) + "," + rule(n-100_005) + `]`
		}},
	} {
		load := func(n int) (err error) {
			var policy compose.Policy
			if err = strictjson.Decode([]byte("{"+tc.policy(n)+"}"), &policy); err == nil {
				_, err = compose.Compile(policy)
			}
			return err
		}
		if err := load(tc.limit); err != nil {
			t.Errorf("%s at its limit: %v", tc.path, err)
		}
		faults, _ := errors.AsType[invalid.Params](load(tc.limit + 1))
		if len(faults) != 1 || faults[0].Path != tc.path || faults[0].Kind != invalid.Limit || !strings.Contains(faults[0].Reason, fmt.Sprint(tc.limit)) {
			t.Errorf("%s past its limit: %v", tc.path, faults)
		}
	}
}

// Each shape multiplies two of its parts if the evaluator is careless. Memory
// stands in for time, which a test can't measure reliably.
func TestMemoryFollowsTheInput(t *testing.T) {
	sparse := func(n int) string { return repeat(n, func(i int) string { return fmt.Sprintf(`"%06X"`, 2*i) }) }
	twoAreas := func(n int) string {
		return `"areas":{"a":{"001-01":[` + sparse(n) + `]},"b":{"001-01":["FFFF00"]}}`
	}
	const bothAreas = `{"plmns":{"*":{"forbiddenAreas":[{"areaCode":"a"},{"areaCode":"b"}]}}}`
	for name, shape := range map[string]func(n int) given{
		"a large area, named often": func(n int) given {
			return given{policy: twoAreas(n), home: `"forbiddenAreas":[` + repeat(n, same(`{"areaCode":"a"}`)) + `]`}
		},
		"a large area in each rule, explained": func(n int) given {
			return given{policy: twoAreas(n) + `,"rules":[` + repeat(n, same(bothAreas)) + `]`, ctx: `"explain":true`}
		},
		"many rules over many PLMNs with CAGs": func(n int) given {
			return given{policy: twoAreas(1) + `,"rules":[` + repeat(n, same(bothAreas)) + `]`,
				plmns: repeat(n, func(i int) string { return plmnKey(i) + `:{"cagOnlyIndicator":true}` })}
		},
		"wide ranges over a sparse network": func(n int) given {
			return given{policy: `"networks":{"001-01":{"tacs":[` + sparse(n) + `]}}`, home: `"forbiddenAreas":[` + repeat(n, same(`{"tacs":["000000-FFFFFF"]}`)) + `]`}
		},
		"a long history": func(n int) given {
			return given{home: fmt.Sprintf(`"serviceAreaRestriction":{"maxNumOfTAs":%d}`, n-1), ctx: `"visitedTacs":[` + sparse(n) + `]`}
		},
	} {
		allocated := func(n int) uint64 {
			g := shape(n)
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			r := g.records(t)
			if _, err := compile(t, r.Policy).CheckEntries(r.Subscription.PLMNs); err != nil {
				t.Fatal(err)
			}
			if err := g.mustList(t).List.Validate(encode.Format{}); err != nil {
				t.Fatal(err)
			}
			runtime.ReadMemStats(&after)
			return after.TotalAlloc - before.TotalAlloc
		}
		if small, large := allocated(250), allocated(2000); large > 16*small {
			t.Errorf("%s: 8 times the input takes %d times the memory", name, large/small)
		}
	}
}

func TestAnExplanationIsBounded(t *testing.T) {
	got := given{policy: `"rules":[` + repeat(6000, same(`{"plmns":{"*":{"ratRestrictions":["NR"]}}}`)) + `]`, ctx: `"explain":true`}.mustList(t).Explanation
	if last := got[len(got)-1]; len(got) != 10_001 || !strings.Contains(last.Value, "limit of 10000") {
		t.Errorf("%d steps, ending in %+v", len(got), last)
	}
}
