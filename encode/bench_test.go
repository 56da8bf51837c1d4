package encode

import "testing"

// typicalList has every part that a public network's list can have, in about 200 octets.
const typicalList = `{"servingPlmn":"001-01","equivalentPlmns":["001-02","999-123"],
	"ratRestrictions":[{"plmn":"001-01","restricted":["NR_GEO"],"extended":{"primary":["NR_GEO"],"secondary":["NR_U"]}},
		{"plmn":"001-02","restricted":["EUTRA"]}],
	"forbiddenAreas":[{"plmn":"001-01","tacs":["000100-000114"]},{"plmn":"001-02","tacs":["000200-000203"]}],
	"serviceAreas":[{"plmn":"001-01","allowedTacs":["000001-00000C"]}],
	"lastEutranPlmn":"001-01","servingEpcForbidden":true,"cnTypeRestrictions":[{"plmn":"001-02","forbidden":"EPC"}],
	"pniNpn":[{"plmn":"001-01","cagIds":["0000000A","0000000B"]}]}`

func eachBenchmarkList(b *testing.B, run func(b *testing.B, list List, f Format, wire []byte)) {
	for _, c := range []struct {
		name     string
		protocol Protocol
		text     string
	}{
		{"typical", NGAP, typicalList},
		{"4096TACs", NGAP, `{"servingPlmn":"001-01","forbiddenAreas":[{"plmn":"001-01","tacs":["000001-001000"]}]}`},
		{"4096EPSTACs", S1AP, `{"servingPlmn":"001-01","forbiddenTas":[{"plmn":"001-01","tacs":["0001-1000"]}]}`},
	} {
		b.Run(c.name, func(b *testing.B) {
			list := mustParse(b, c.protocol, c.text)
			wire := mustEncode(b, c.protocol, list)
			b.ReportAllocs()
			run(b, list, Format{Protocol: c.protocol}, wire)
			b.ReportMetric(float64(len(wire)), "octets")
		})
	}
}

func BenchmarkAppend(b *testing.B) {
	eachBenchmarkList(b, func(b *testing.B, list List, f Format, wire []byte) {
		for b.Loop() {
			if _, err := list.Append(wire[:0], f); err != nil {
				b.Fatal(err)
			}
		}
	})
}

func BenchmarkDecode(b *testing.B) {
	eachBenchmarkList(b, func(b *testing.B, _ List, f Format, wire []byte) {
		for b.Loop() {
			if _, _, err := Decode(wire, f); err != nil {
				b.Fatal(err)
			}
		}
	})
}

func BenchmarkAppendJSON(b *testing.B) {
	eachBenchmarkList(b, func(b *testing.B, list List, _ Format, _ []byte) {
		buf := list.AppendJSON(nil)
		for b.Loop() {
			list.AppendJSON(buf[:0])
		}
	})
}
