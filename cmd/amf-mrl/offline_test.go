package main

import (
	"bytes"
	"encoding/json"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/amf-mrl/amf-mrl/internal/testenv"
)

func TestDecodePipesIntoEncode(t *testing.T) {
	for line := range bytes.Lines(testenv.Data(t, "vectors/wire.jsonl")) {
		var vector struct{ Name, Protocol, Hex string }
		if err := json.Unmarshal(line, &vector); err != nil {
			t.Fatal(err)
		}
		form := succeed(t, vector.Hex+"\n", "decode", "--protocol", vector.Protocol)
		if got := succeed(t, form, "encode", "--protocol", vector.Protocol); got != vector.Hex+"\n" {
			t.Errorf("%s (%s): got %.80s, want %.80s", vector.Name, vector.Protocol, got, vector.Hex)
		}
	}
}

func TestDecodeTakesHexAsItIsPasted(t *testing.T) {
	const want = "{\n  \"servingPlmn\": \"001-01\"\n}\n"
	for _, args := range []string{"0000f110", "00 00 F1 10", "00:00:f1:10", "0x0000f110", "-", ""} {
		if got := succeed(t, "\uFEFF0000\r\nf110\r\n", strings.Fields("decode --protocol NGAP "+args)...); got != want {
			t.Errorf("decode %s = %q, want %q", args, got, want)
		}
	}
}

func TestFindingsGoToStandardError(t *testing.T) {
	// 999-123 twice among the equivalent PLMNs.
	r := execute(t, "", "decode", "--protocol", "ngap", "4000f11010991932991932")
	if r.code != 0 || !json.Valid([]byte(r.stdout)) || !strings.Contains(r.stderr, "DUPLICATE_PLMN") {
		t.Errorf("got %+v; want exit code 0, JSON and a finding", r)
	}
}

func TestComposeReadsFilesAsTheyAreSaved(t *testing.T) {
	const request = `{"subscription": {"supi": "imsi-001010000000001", "plmns": {"*": {"forbiddenAreas": [{"areaCode": "Süd"}]}}},
		"policy": {"areas": {"Süd": {"001-01": ["000010"]}}}, "context": {"servingPlmn": "001-01"}}`
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(request)
	if err != nil {
		t.Fatal(err)
	}
	for name, content := range map[string]string{"plain": request, "marked": "\uFEFF" + request, "UTF-16": utf16} {
		for _, printed := range []string{succeed(t, content, "compose"), succeed(t, "", "compose", tempFile(t, content))} {
			var answer struct{ Hex string }
			if err := json.Unmarshal([]byte(printed), &answer); err != nil || answer.Hex != "1000f1100000f1100000000010" {
				t.Errorf("%s: printed %s (%v)", name, printed, err)
			}
		}
	}
}

func TestEachBadFieldHasALine(t *testing.T) {
	r := execute(t, `{"servingPlmn": "1-1", "equivalentPlmns": ["x"]}`, "encode", "--protocol", "ngap")
	r.wantFailure(t, exitData, "amf-mrl: /servingPlmn: ")
	r.wantFailure(t, exitData, "\namf-mrl: /equivalentPlmns/0: ")
}
