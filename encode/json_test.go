package encode

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/amf-mrl/amf-mrl/internal/aper"
	"github.com/amf-mrl/amf-mrl/invalid"
)

func serving(members string) string { return `{"servingPlmn":"001-01",` + members + "}" }

func forbidden(tacs string) string {
	return serving(`"forbiddenAreas":[{"plmn":"001-01","tacs":[` + tacs + `]}]`)
}

// Each case is a kind of fault that some core has shipped.
func TestKnownFaults(t *testing.T) {
	for _, c := range []struct {
		name      string
		protocol  Protocol
		text, hex string
	}{
		{"RAN digit order", NGAP, `{"servingPlmn":"999-123"}`, "00991932"},
		{"MNC 001", NGAP, `{"servingPlmn":"001-001"}`, "00000110"},
		{"MNC 010", NGAP, `{"servingPlmn":{"mcc":"999","mnc":"010"}}`, "00990901"},
		{"MNC zero", NGAP, `{"servingPlmn":"999-00"}`, "0099f900"},
		{"all zero", NGAP, serving(`"lastEutranPlmn":"000-000"`), "0400f110000000964003000000"},
		{"hex TAC", NGAP, forbidden(`"000010"`), "1000f1100000f1100000000010"},
		{"lower-case TAC", NGAP, forbidden(`"00000a"`), "1000f1100000f110000000000a"},
		{"upper-case TAC", NGAP, forbidden(`"00000A"`), "1000f1100000f110000000000a"},
		{"one item for two RATs", NGAP, serving(`"ratRestrictions":[{"plmn":"001-01","restricted":["nr","EUTRA"]}]`), "2000f1100000f1106000"},
		{"service area", NGAP, serving(`"serviceAreas":[{"plmn":"001-01","allowedTacs":["000001-000003"]}]`), "0800f1100400f11020000001000002000003"},
		{"extension value", S1AP, serving(`"forbiddenInterRats":"GERAN_AND_UTRAN"`), "0800f11080"},
		{"empty parts", NGAP, serving(`"equivalentPlmns":[],"servingEpcForbidden":false,"snpn":null`), "0000f110"},
	} {
		if got := hex.EncodeToString(mustEncode(t, c.protocol, mustParse(t, c.protocol, c.text))); got != c.hex {
			t.Errorf("%s: got %s, want %s", c.name, got, c.hex)
		}
	}
}

func TestLargeListAsProtocolIE(t *testing.T) {
	if n := len(mustEncode(t, NGAP, mustParse(t, NGAP, forbidden(`"000001-001000"`)))); n != 12298 {
		t.Errorf("4096 TACs take %d octets, want 12298", n)
	}
	list := mustParse(t, NGAP, serving(`"equivalentPlmns":["001-02"],"forbiddenAreas":[
		{"plmn":"001-01","tacs":["000001-001000"]},{"plmn":"001-02","tacs":["000001-001000"]}]`))
	value := mustEncode(t, NGAP, list)
	if len(value) != 24596 {
		t.Fatalf("the value has %d octets, want 24596", len(value))
	}
	w := aper.NewWriter(nil)
	w.Uint16(36)
	w.Bits(uint8(ignore), 2)
	m := w.Open()
	copy(w.Extend(len(value)), value)
	w.Close(m)
	want := bytes.Join([][]byte{{0, 36, 0x40, 0xC1}, value[:16384], {0xA0, 0x14}, value[16384:]}, nil)
	if !bytes.Equal(w.Bytes(), want) {
		t.Error("want a fragment of 16384 octets, then 8212")
	}
}

func TestParseJSONRefuses(t *testing.T) {
	const malformed, limit = invalid.Malformed, invalid.Limit
	for _, c := range []struct {
		protocol     Protocol
		text         string
		kind         invalid.Kind
		path, reason string
	}{
		{NGAP, `{}`, malformed, "/servingPlmn", "required"},
		{NGAP, `null`, malformed, "", "object"},
		{NGAP, serving(`"forbidenAreas":[]`), malformed, "/forbidenAreas", "forbiddenAreas"},
		{S1AP, serving(`"serviceAreas":[]`), malformed, "/serviceAreas", "unknown field"},
		{NGAP, forbidden(`10`), malformed, "/forbiddenAreas/0/tacs/0", "decimal"},
		{NGAP, forbidden(`"10"`), malformed, "/forbiddenAreas/0/tacs/0", "decimal"},
		{NGAP, forbidden(`"000001-001001"`), limit, "/forbiddenAreas/0/tacs", "4097 items"},
		{NGAP, forbidden(`"000000-FFFFFF"`), limit, "/forbiddenAreas/0/tacs", "16777216 items"},
		{NGAP, serving(`"serviceAreas":[{"plmn":"001-01","allowedTacs":[]}]`), limit, "/serviceAreas/0/allowedTacs", "0 items"},
		{NGAP, serving(`"ratRestrictions":[{"restricted":["NR"]}]`), malformed, "/ratRestrictions/0/plmn", "required"},
		{NGAP, serving(`"ratRestrictions":[{"plmn":"001-01","restricted":["NR_GE0"]}]`), malformed, "/ratRestrictions/0/restricted/0", "NR_GEO"},
		{NGAP, serving(`"cnTypeRestrictions":[{"plmn":"001-02"}]`), malformed, "/cnTypeRestrictions/0/forbidden", "required"},
		{NGAP, serving(`"snpn":{}`), malformed, "/snpn/servingNid", "required"},
		{NGAP, serving(`"snpn":{"servingNid":"0x1","equivalents":[{"plmn":"001-01","nid":null}]}`), malformed, "/snpn/equivalents/0/nid", "required"},
		{S1AP, serving(`"forbiddenTas":[{"plmn":"001-01","tacs":[10]}]`), malformed, "/forbiddenTas/0/tacs/0", "decimal"},
		{S1AP, serving(`"forbiddenTas":[{"plmn":"001-01","tacs":["010000"]}]`), malformed, "/forbiddenTas/0/tacs/0", "010000"},
		{S1AP, serving(`"forbiddenInterRats":"GERA"`), malformed, "/forbiddenInterRats", "GERAN"},
	} {
		t.Run(c.text, func(t *testing.T) {
			_, err := ParseJSON([]byte(c.text), c.protocol)
			wantFault(t, err, c.kind, c.path, c.reason)
		})
	}
}

func TestEncodingJSONUsesTheJSONForm(t *testing.T) {
	var l MobilityRestrictionList
	text := forbidden(`"000002","000001"`)
	if err := json.Unmarshal([]byte(text), &l); err != nil {
		t.Fatal(err)
	}
	got, err := json.Marshal(&l)
	if diff := cmp.Diff(text, string(got)); err != nil || diff != "" {
		t.Error(err, diff)
	}
}

func TestParseHex(t *testing.T) {
	for _, s := range []string{"0000f110", "0X0000F110\n", "00:00:f1:10", " 0000 F110", "0x00 0x00 0xf1 0x10"} {
		if got, err := ParseHex(s); err != nil || hex.EncodeToString(got) != "0000f110" {
			t.Errorf("%q: %x, %v", s, got, err)
		}
	}
	for s, reason := range map[string]string{" ": "no hex", "0x": "'x'", "000": "odd", "0:f1:1": "odd", "00g0": "'g', after 2", "00é": "'é'"} {
		_, err := ParseHex(s)
		wantFault(t, err, invalid.Malformed, "", reason)
	}
}
