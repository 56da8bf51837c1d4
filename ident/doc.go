// Package ident has the small value types of a mobile network: PLMNs, area
// codes, subscriber identities and RATs. Each is parsed once, at the edge, from
// every spelling that is unambiguous, and written out in one.
package ident

import (
	"fmt"

	"github.com/amf-mrl/amf-mrl/internal/strictjson"
	"github.com/amf-mrl/amf-mrl/invalid"
)

// assign stores what parse makes of text, and leaves *into alone on an error.
func assign[T any](into *T, parse func(string) (T, error), text string) error {
	v, err := parse(text)
	if err == nil {
		*into = v
	}
	return err
}

// assignJSON is assign for a JSON string. Any other JSON value is refused with
// hint, which says how to write it.
func assignJSON[T any](into *T, parse func(string) (T, error), data []byte, hint func(given string) string) error {
	text, ok := strictjson.String(data)
	if !ok {
		return fmt.Errorf("%.40s is not a string: %s", data, hint(string(data)))
	}
	return assign(into, parse, text)
}

func refuse(given, what, hint string) error {
	return fmt.Errorf("%s is not %s: %s", invalid.Quote(given), what, hint)
}

func isDigits(s string) bool {
	for i := range len(s) {
		if s[i] < '0' || s[i] > '9' {
			return false
		}
	}
	return s != ""
}
