package encode

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"github.com/amf-mrl/amf-mrl/internal/testenv"
	"github.com/amf-mrl/amf-mrl/invalid"
)

type vector struct {
	Name     string
	Protocol Protocol
	Draft    Draft
	DraftID  *uint16
	IE       json.RawMessage
	Hex      string
}

func (v vector) format() Format { return Format{v.Protocol, v.Draft, v.DraftID} }

func (v vector) String() string { return v.Protocol.String() + " " + v.Name }

func vectors(t testing.TB) []vector { return vectorsOf(t, "wire.jsonl") }

func vectorsWithDrafts(t testing.TB) []vector {
	return append(vectors(t), vectorsOf(t, "drafts.jsonl")...)
}

func vectorsOf(t testing.TB, file string) []vector {
	t.Helper()
	var all []vector
	for line := range bytes.Lines(testenv.Data(t, "vectors/"+file)) {
		var v vector
		if err := json.Unmarshal(line, &v); err != nil {
			t.Fatal(err)
		}
		all = append(all, v)
	}
	if len(all) == 0 {
		t.Fatal("no vectors")
	}
	return all
}

func mustHex(t testing.TB, s string) []byte {
	t.Helper()
	b, err := ParseHex(s)
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func mustParse(t testing.TB, p Protocol, text string) List {
	t.Helper()
	list, err := ParseJSON([]byte(text), p)
	if err != nil {
		t.Fatal(err)
	}
	return list
}

func mustEncode(t testing.TB, p Protocol, list List) []byte {
	t.Helper()
	b, err := list.Append(nil, Format{Protocol: p})
	if err != nil {
		t.Fatal(err)
	}
	return b
}

// wantFault checks that err is exactly one bad field.
func wantFault(t *testing.T, err error, kind invalid.Kind, path, reason string) {
	t.Helper()
	var ps invalid.Params
	if !errors.As(err, &ps) || len(ps) != 1 || ps[0].Kind != kind || ps[0].Path != path || !strings.Contains(ps[0].Reason, reason) {
		t.Errorf("got %#v, want one fault of kind %d at %q with %q", err, kind, path, reason)
	}
}

func TestVectors(t *testing.T) {
	for _, v := range vectorsWithDrafts(t) {
		t.Run(v.String(), func(t *testing.T) {
			got, err := mustParse(t, v.Protocol, string(v.IE)).Append([]byte{0xFF}, v.format())
			if err != nil || hex.EncodeToString(got) != "ff"+v.Hex {
				t.Errorf("Append after ff = %x, %v\nwant %s", got, err, v.Hex)
			}

			list, findings, err := Decode(mustHex(t, v.Hex), v.format())
			if err != nil || len(findings) > 0 {
				t.Fatalf("Decode: %v, findings %v", err, findings)
			}
			var want bytes.Buffer
			if err := json.Compact(&want, v.IE); err != nil {
				t.Fatal(err)
			}
			if got := list.AppendJSON(nil); !bytes.Equal(got, want.Bytes()) {
				t.Errorf("decoded %s\nwant    %s", got, &want)
			}
		})
	}
}

func TestEveryTruncationAndTrailerIsRefused(t *testing.T) {
	for _, v := range vectorsWithDrafts(t) {
		b := mustHex(t, v.Hex)
		for n := range len(b) {
			if list, _, err := Decode(b[:n], v.format()); list != nil || err == nil || !strings.Contains(err.Error(), "truncated") {
				t.Fatalf("%v cut to %d octets: %v", v, n, err)
			}
		}
		if _, _, err := Decode(append(b, 0), v.format()); err == nil || !strings.Contains(err.Error(), "trailing") {
			t.Errorf("%v with one more octet: %v", v, err)
		}
	}
}

func TestAllocations(t *testing.T) {
	buf := make([]byte, 0, 1<<18)
	for _, v := range vectorsWithDrafts(t) {
		list := mustParse(t, v.Protocol, string(v.IE))
		if n := testing.AllocsPerRun(2, func() { _, _ = list.Append(buf, v.format()) }); n != 0 {
			t.Errorf("%v: Append allocates %v times", v, n)
		}
		if n := testing.AllocsPerRun(2, func() { list.AppendJSON(buf) }); n != 0 {
			t.Errorf("%v: AppendJSON allocates %v times", v, n)
		}
	}
	b := mustEncode(t, NGAP, mustParse(t, NGAP, typicalList))
	if n := testing.AllocsPerRun(10, func() { _, _, _ = Decode(b, Format{}) }); n > 10 {
		t.Errorf("Decode allocates %v times; it needs one for the list and one for each kind of slice", n)
	}
}
