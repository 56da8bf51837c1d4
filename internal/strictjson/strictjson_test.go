package strictjson_test

import (
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/amf-mrl/amf-mrl/internal/strictjson"
)

type document struct {
	Name  string              `json:"name" strict:"required"`
	Count *uint8              `json:"count"`
	Flags []bool              `json:"flags"`
	Kids  map[string]document `json:"kids"`
	At    time.Time           `json:"at"`
}

func TestDecode(t *testing.T) {
	var got document
	err := strictjson.Decode([]byte(` {"n\u0061me":"a\"]","count":0,"flags":[],"at":"2027-01-01T01:00:00+01:00","kids":{"":{"name":"b","flags":null}}}`), &got)
	want := document{Name: `a"]`, Count: new(uint8), Flags: []bool{}, Kids: map[string]document{"": {Name: "b"}}, At: time.Date(2027, 1, 1, 0, 0, 0, 0, time.UTC)}
	if diff := cmp.Diff(want, got); err != nil || diff != "" {
		t.Errorf("%v (-want +got):\n%s", err, diff)
	}
}

func TestDecodeRefuses(t *testing.T) {
	for text, want := range map[string]string{
		`{"name":"a","Count":1}`:                               `/Count: unknown field "Count"; did you mean "count"?`,
		`{"name":"a","flags":null,"fl\u0061gs":[]}`:            `/flags: the key "flags" is repeated`,
		`{"name":"a","kids":{"x/y":{"name":1},"z":{}}}`:        `/kids/x~1y/name: must be a string, not a number; /kids/z/name: is required`,
		`{"name":"","kids":{"k":{"name":""},"k":{"name":""}}}`: `/kids/k: the key "k" is repeated`,
		`{"name":"a","flags":[true,null]}`:                     `/flags/1: must be true or false, not null`,
		`{"name":"a","count":256}`:                             `/count: 256 is not a whole number from 0 to 255`,
		`{"name":"a","count":1.5}`:                             `/count: 1.5 is not a whole number`,
		`{"name":"a","at":"tomorrow"}`:                         `/at: "tomorrow" is not an RFC 3339 time`,
		`null`:                                                 `must be an object, not null`,
		"{\"name\":\"a\"}\n{}":                                 `not valid JSON at line 2, column 1`,
		`{"name":"a`:                                           `not valid JSON`,
		"{\"name\":\"\xff\"}":                                  `not UTF-8`,
		``:                                                     `empty`,
		strings.Repeat("[", 1000):                              `limit of 32 levels`,
	} {
		if err := strictjson.Decode([]byte(text), new(document)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60s: error %v, want %q", text, err, want)
		}
	}
}

func TestDecodeForeignPassesOverUnknownFields(t *testing.T) {
	var got document
	var extra string
	err := strictjson.DecodeForeign([]byte(`{"other":{"a":[1,"}"]},"name":"a"}`), &got, func(e strictjson.Extra) { extra += e.Path + string(e.Value) })
	if err != nil || got.Name != "a" || extra != `/other{"a":[1,"}"]}` {
		t.Errorf("got %+v and %s, %v", got, extra, err)
	}
}

func TestFaultsAreBounded(t *testing.T) {
	err := strictjson.Decode([]byte(`{"name":"a","flags":[`+strings.Repeat("1,", 10_000)+`1]}`), new(document))
	if n := strings.Count(err.Error(), "/flags/"); n != 100 {
		t.Errorf("%d faults reported, want 100", n)
	}
}
