package encode

import (
	"bytes"
	"encoding/hex"
	"slices"
	"testing"

	"github.com/amf-mrl/amf-mrl/invalid"
)

func TestFormatValidation(t *testing.T) {
	for _, c := range []struct {
		format       Format
		path, reason string
	}{
		{Format{NGAP, DraftCNTypeList, new(uint16(9))}, "/draft", "for xnap"},
		{Format{S1AP, Draft5GNR, nil}, "/draft", "for x2ap"},
		{Format{NGAP, DraftAdditionalRAT, new(uint16(9))}, "/draft", "for xnap"},
		{Format{X2AP, DraftRedCap, nil}, "/draft", "for s1ap"},
		{Format{XnAP, 5, nil}, "/draft", "no draft"},
		{Format{4, DraftRedCap, nil}, "/protocol", "none of"},
		{Format{XnAP, DraftCNTypeList, nil}, "/draftId", "required"},
		{Format{XnAP, DraftAdditionalRAT, nil}, "/draftId", "required"},
		{Format{XnAP, DraftCNTypeList, new(uint16(135))}, "/draftId", "Equivalent PLMNs"},
		{Format{XnAP, DraftCNTypeList, new(uint16(222))}, "/draftId", "NPN"},
		{Format{XnAP, DraftAdditionalRAT, new(uint16(153))}, "/draftId", "Extended RAT"},
		{format: Format{XnAP, DraftCNTypeList, new(uint16(0))}},
		{format: Format{XnAP, DraftAdditionalRAT, new(uint16(222))}},
		{format: Format{S1AP, DraftRedCap, new(uint16(336))}},
		{format: Format{NGAP, NoDraft, new(uint16(150))}},
	} {
		_, _, decoding := Decode([]byte{0, 0, 0xF1, 0x10}, c.format)
		_, encoding := mustParse(t, c.format.Protocol%4, `{"servingPlmn":"001-01"}`).Append(nil, c.format)
		for _, err := range []error{c.format.Validate(), decoding, encoding} {
			if c.path != "" {
				wantFault(t, err, invalid.Malformed, c.path, c.reason)
			} else if err != nil {
				t.Errorf("%+v: %v", c.format, err)
			}
		}
	}
}

func TestDraftNames(t *testing.T) {
	for want, name := range []string{"", "cn-type-list", "5g-nr", "additional-rat", "redcap"} {
		var d Draft
		if err := d.UnmarshalText([]byte(name)); err != nil || d != Draft(want) {
			t.Errorf("%q is read as %d, %v", name, d, err)
		}
		if text, err := d.MarshalText(); err != nil || string(text) != name {
			t.Errorf("%q is written as %q, %v", name, text, err)
		}
	}
	if _, err := ParseDraft("redcup"); err == nil {
		t.Error("redcup is accepted")
	}
}

func TestDraftsAreNeverUsedUnasked(t *testing.T) {
	misread := map[string]struct {
		list    string
		finding FindingCode
	}{
		"EPC barred in both networks": {`,"equivalentPlmns":["999-123"]`, FindingUnknownExtension},
		"5G-NR":                       {``, FindingUnknownValue},
		"on the RAT item":             {`,"ratRestrictions":[{"plmn":"001-01","restricted":["NR"]}]`, FindingUnknownExtension},
		"on the extended item":        {`,"ratRestrictions":[{"plmn":"001-01","extended":{"secondary":["NR"]}}]`, FindingUnknownExtension},
		"RedCap and eRedCap":          {list: `,"ratRestrictions":[{"plmn":"001-01","restricted":["WB_E_UTRAN_LEO","NR_LEO","NR_MEO"]}]`},
	}
	for _, v := range vectorsOf(t, "drafts.jsonl") {
		published := Format{Protocol: v.Protocol, DraftID: v.DraftID}
		if b, err := mustParse(t, v.Protocol, string(v.IE)).Append(nil, published); err == nil {
			t.Errorf("%v encodes without its draft, as %x", v, b)
		}
		list, findings, err := Decode(mustHex(t, v.Hex), published)
		if err != nil {
			t.Fatal(err)
		}
		want := misread[v.Name]
		if got := string(list.AppendJSON(nil)); got != `{"servingPlmn":"001-01"`+want.list+`}` {
			t.Errorf("%v is read as %s", v, got)
		}
		wantFinding(t, findings, want.finding)
	}
}

func wantFinding(t *testing.T, findings []Finding, code FindingCode) {
	t.Helper()
	if len(findings) != int(bit(code != "")) || code != "" && findings[0].Code != code {
		t.Errorf("findings %v, want %q", findings, code)
	}
}

var (
	cnTypeList    = Format{XnAP, DraftCNTypeList, new(uint16(60000))}
	additionalRAT = Format{XnAP, DraftAdditionalRAT, new(uint16(60001))}
	redCap        = Format{Protocol: S1AP, Draft: DraftRedCap}
)

func TestWhatADraftCannotSay(t *testing.T) {
	const item = `"ratRestrictions":[{"plmn":"001-01",`
	for _, c := range []struct {
		format               Format
		fields, path, reason string
	}{
		{cnTypeList, `"servingEpcForbidden":true`, "/servingEpcForbidden", "cnTypeRestrictions"},
		{cnTypeList, `"cnTypeRestrictions":[{"plmn":"001-01","forbidden":"5GC"}]`, "/cnTypeRestrictions/0/forbidden", "only bar EPC"},
		{cnTypeList, `"cnTypeRestrictions":[{"plmn":"001-02","forbidden":"EPC"}]`, "/cnTypeRestrictions/0/plmn", "neither"},
		{cnTypeList, item + `"additional":["WB_E_UTRAN_LEO"]}]`, "/ratRestrictions/0/additional", "needs the draft"},
		{additionalRAT, item + `"extended":{"primary":["WB_E_UTRAN_LEO"]}}]`, "/ratRestrictions/0/extended/primary", "no bit"},
		{additionalRAT, item + `"additional":["NR"]}]`, "/ratRestrictions/0/additional", "no bit"},
		{additionalRAT, item + `"additional":["WB_E_UTRAN_LEO"],"extended":{}}]`, "/ratRestrictions/0/additional", "inside extended"},
		{redCap, item + `"restricted":["NR_LEO"]}]`, "/ratRestrictions/0/restricted", "no bit"},
		{redCap, item + `"restricted":["NR_GEO"]}]`, "/ratRestrictions/0/restricted", "no bit"},
	} {
		list := mustParse(t, c.format.Protocol, `{"servingPlmn":"001-01",`+c.fields+`}`)
		wantFault(t, list.Validate(c.format), invalid.Malformed, c.path, c.reason)
	}
}

func TestOddBytesUnderADraft(t *testing.T) {
	for _, c := range []struct {
		format  Format
		hex     string
		finding FindingCode
	}{
		{cnTypeList, "04 00f110 0000 0088 40 01 00", FindingUnknownExtension},
		{cnTypeList, "04 00f110 0000 ea60 40 05 00 00f110 80", FindingUnknownValue},
		{additionalRAT, "20 00f110 04 00f110 0000 0000 0099 40 03 002000", FindingReservedBits},
		{additionalRAT, "20 00f110 04 00f110 0000 0001 0099 40 03 000000 ea61 40 02 4000", FindingMisplaced},
		{redCap, "04 00f110 0000 0150 40 06 00 00f110 0100", FindingReservedBits},
		{Format{Protocol: X2AP, Draft: Draft5GNR}, "08 00f110 83", FindingUnknownValue},
	} {
		_, findings, err := Decode(mustHex(t, c.hex), c.format)
		if err != nil {
			t.Errorf("%s: %v", c.hex, err)
		}
		wantFinding(t, findings, c.finding)
	}
}

func TestAppendProtocolIE(t *testing.T) {
	for p, want := range map[Protocol]string{NGAP: "0024", XnAP: "0019", S1AP: "0029", X2AP: "00f0"} {
		if got := hex.EncodeToString(AppendProtocolIE([]byte{0xFF}, []byte{0, 0, 0xF1, 0x10}, p)); got != "ff"+want+"40040000f110" {
			t.Errorf("%v: %s", p, got)
		}
	}
	value := mustEncode(t, NGAP, mustParse(t, NGAP, `{"servingPlmn":"001-01","forbiddenAreas":[
		{"plmn":"001-01","tacs":["000001-001000"]},{"plmn":"001-02","tacs":["000001-001000"]}]}`))
	rest := len(value) - 16384
	want := slices.Concat([]byte{0, 36, 0x40, 0xC1}, value[:16384], []byte{0x80 | byte(rest>>8), byte(rest)}, value[16384:])
	got := AppendProtocolIE(nil, value, NGAP)
	if !bytes.Equal(got, want) {
		t.Errorf("%d octets are not sent as one fragment and the rest", len(value))
	}
	if n := testing.AllocsPerRun(2, func() { AppendProtocolIE(got[:0], value, NGAP) }); n != 0 {
		t.Errorf("it allocates %v times", n)
	}
}
