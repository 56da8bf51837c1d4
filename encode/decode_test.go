package encode

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/amf-mrl/amf-mrl/invalid"
)

func TestFindings(t *testing.T) {
	const nr = `,"ratRestrictions":[{"plmn":"001-01","restricted":["NR"]}]`
	for _, c := range []struct {
		name     string
		protocol Protocol
		hex      string
		members  string // of the decoded list, after its serving PLMN
		want     string // each finding's code and path
	}{
		{"digits", NGAP, "4000f110 00 0af110", `,"equivalentPlmns":["A01-01"]`, "INVALID_PLMN /equivalentPlmns/0"},
		{"PLMN twice", S1AP, "4000f110 10 00f120 00f120", `,"equivalentPlmns":["001-02","001-02"]`, "DUPLICATE_PLMN /equivalentPlmns/1"},
		{"unlisted", NGAP, "0400f110 0000 00a04005 0000f12000",
			`,"cnTypeRestrictions":[{"plmn":"001-02","forbidden":"EPC"}]`, "UNLISTED_PLMN /cnTypeRestrictions/0/plmn"},
		{"basic bit 7", NGAP, "2000f110 0000f110 2080", nr, "RESERVED_BITS /ratRestrictions/0/restricted"},
		{"16-bit basic", NGAP, "2000f110 0000f110 80104000", nr, "BITMAP_SIZE /ratRestrictions/0/restricted"},
		{"2-bit basic", NGAP, "2000f110 0000f110 800240", nr, "BITMAP_SIZE /ratRestrictions/0/restricted"},
		{"24-bit basic", NGAP, "2000f110 0000f110 8018400001", nr,
			"BITMAP_SIZE /ratRestrictions/0/restricted, RESERVED_BITS /ratRestrictions/0/restricted"},
		{"primary bit 11, secondary bit 4", NGAP, "2000f110 0400f110 0000 0000 00b44006 201000100400",
			`,"ratRestrictions":[{"plmn":"001-01","extended":{}}]`,
			"RESERVED_BITS /ratRestrictions/0/extended/primary, RESERVED_BITS /ratRestrictions/0/extended/secondary"},
		{"inter RATs", X2AP, "0800f110 82", "", "UNKNOWN_VALUE /forbiddenInterRats"},
		{"flag", NGAP, "0400f110 0000 00a14001 80", "", "UNKNOWN_VALUE /servingEpcForbidden"},
		{"core type", S1AP, "0400f110 0000 011a400a 1000f12081 0000f11080",
			`,"cnTypeRestrictions":[{"plmn":"001-01","forbidden":"EPC"}]`, "UNKNOWN_VALUE /cnTypeRestrictions"},
		{"CAG only", NGAP, "0400f110 0000 0105000b 4000 00f110 80 00 0000000a",
			`,"pniNpn":[{"plmn":"001-01","cagOnly":true,"cagIds":["0000000A"]}]`, "UNKNOWN_VALUE /pniNpn/0/cagOnly"},
		{"addition", NGAP, "8000f110 01 02abcd", "", "UNKNOWN_ADDITION "},
		{"addition on an item", NGAP, "1000f110 0800f110 0000 000001 01 01ff",
			`,"forbiddenAreas":[{"plmn":"001-01","tacs":["000001"]}]`, "UNKNOWN_ADDITION /forbiddenAreas/0"},
		{"ignore, then a known one", NGAP, "0400f110 0001 ea604002abcd 00a1400100", `,"servingEpcForbidden":true`, "UNKNOWN_EXTENSION "},
		{"notify on an item", NGAP, "2000f110 0400f110 2000 0000 ea60800100", nr, "UNKNOWN_EXTENSION /ratRestrictions/0"},
		{"NGAP's id in XnAP", XnAP, "0400f110 0000 00a1400100", "", "UNKNOWN_EXTENSION "},
		{"NPN's third choice", NGAP, "0400f110 0000 01050006 80 ea60400100", "", "UNKNOWN_EXTENSION "},
		{"repeat", NGAP, "0400f110 0001 0096400300f120 0096400300f130", `,"lastEutranPlmn":"001-02"`, "REPEATED_EXTENSION "},
		{"criticality", NGAP, "0400f110 0000 00a1000100", `,"servingEpcForbidden":true`, "UNEXPECTED_CRITICALITY "},
		{"padding", NGAP, "0100f110", "", "NONZERO_PADDING "},
		{"any order is fine", NGAP, "0400f110 0001 00a1400100 0096400300f120", `,"lastEutranPlmn":"001-02","servingEpcForbidden":true`, ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			list, findings, err := Decode(mustHex(t, c.hex), Format{Protocol: c.protocol})
			if err != nil {
				t.Fatal(err)
			}
			if diff := cmp.Diff(`{"servingPlmn":"001-01"`+c.members+"}", string(list.AppendJSON(nil))); diff != "" {
				t.Error(diff)
			}
			var got []string
			for _, f := range findings {
				got = append(got, fmt.Sprintf("%s %s", f.Code, f.Path))
			}
			if strings.Join(got, ", ") != c.want {
				t.Errorf("findings %v, want %s", findings, c.want)
			}
		})
	}
}

func TestFloodOfFindingsIsCounted(t *testing.T) {
	_, findings, err := Decode(mustHex(t, "0400f110 03e7"+strings.Repeat("ea60400100", 1000)), Format{})
	if err != nil || len(findings) != maxWireFindings+1 {
		t.Fatalf("%d findings, %v", len(findings), err)
	}
	if got, want := findings[maxWireFindings], (Finding{FindingTooMany, "", "744 more findings are left out"}); got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestDecodeRefuses(t *testing.T) {
	for _, c := range []struct{ name, hex, path, reason string }{
		{"short PLMN", "0000f1", "/servingPlmn", "at octet 1: truncated: 3 octets needed, and the input has 2 left"},
		{"trailer", "0000f110 00", "", "at octet 4: trailing bytes"},
		{"TACs promised", "1000f110 0000f110 0fff 000001", "/forbiddenAreas/0/tacs", "at octet 10: truncated: 12288 octets"},
		{"4097 TACs", "1000f110 0000f110 1000", "/forbiddenAreas/0/tacs", "4097 items; the limit is 4096"},
		{"16 equivalents", "4000f110 f0" + strings.Repeat("00f120", 16), "/equivalentPlmns", "16 items; the limit is 15"},
		{"short open type", "0400f110 0000 00964002 00f1", "/lastEutranPlmn", "at octet 10: truncated: 3 octets needed, and the open type has 2"},
		{"long open type", "0400f110 0000 00964004 00f11000", "/lastEutranPlmn", "at octet 13: trailing bytes: the open type"},
		{"empty open type", "0400f110 0000 00a14000", "/servingEpcForbidden", "truncated"},
		{"reject", "0400f110 0000 ea60000100", "", "extension 60000 is unknown here in ngap, and marked reject"},
		{"reject on an item", "2000f110 0400f110 2000 0000 ea60000100", "/ratRestrictions/0", "marked reject"},
		{"reject in NPN's third choice", "0400f110 0000 01050006 80 ea60000100", "", "marked reject"},
		{"NPN's fourth choice", "0400f110 0000 01050001 c0", "", "three choices"},
		{"fourth criticality", "0400f110 0000 00a1c00100", "", "criticality"},
	} {
		t.Run(c.name, func(t *testing.T) {
			_, _, err := Decode(mustHex(t, c.hex), Format{})
			wantFault(t, err, invalid.Malformed, c.path, c.reason)
		})
	}
}
