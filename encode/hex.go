package encode

import (
	"encoding/hex"
	"strings"
	"unicode"

	"github.com/amf-mrl/amf-mrl/invalid"
)

// ParseHex reads bytes as people paste them: hex digits in either case, in groups that white
// space or colons separate and that may each begin with 0x. The error is an invalid.Params.
func ParseHex(s string) ([]byte, error) {
	digits := make([]byte, 0, len(s))
	for group := range strings.FieldsFuncSeq(s, func(r rune) bool { return r == ':' || unicode.IsSpace(r) }) {
		if len(group) > 2 && strings.EqualFold(group[:2], "0x") {
			group = group[2:]
		}
		for _, r := range group {
			if !unicode.Is(unicode.ASCII_Hex_Digit, r) {
				return nil, invalid.At("", "%q, after %d digits, is not a hex digit", r, len(digits))
			}
			digits = append(digits, byte(r))
		}
		// "0:f1:1" could be three octets or two, so it is not guessed at.
		if len(group)%2 != 0 {
			return nil, invalid.At("", "%s has an odd number of hex digits; an octet takes two", invalid.Quote(group))
		}
	}
	if len(digits) == 0 {
		return nil, invalid.At("", "there are no hex digits")
	}
	return hex.AppendDecode(nil, digits)
}
