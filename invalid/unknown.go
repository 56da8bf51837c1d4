package invalid

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"
)

// maxEcho is how many bytes of a bad value an error repeats.
const maxEcho = 64

// Quote returns s quoted for an error message, shortened when it is long.
func Quote(s string) string {
	if len(s) > maxEcho {
		return strconv.Quote(strings.ToValidUTF8(s[:maxEcho], "")) + "…"
	}
	return strconv.Quote(s)
}

// Unknown returns the error for a name that is not among known, with the
// nearest one that is. what says what was expected, such as "field" or "RAT".
func Unknown(what, given string, known []string) error {
	if len(known) == 0 {
		return fmt.Errorf("unknown %s %s; none is expected here", what, Quote(given))
	}
	return fmt.Errorf("unknown %s %s; did you mean %q?", what, Quote(given), nearest(given, known))
}

func nearest(given string, known []string) string {
	given = strings.ToLower(given[:min(len(given), maxEcho)])
	best, bestDistance := "", 0
	for i, name := range known {
		if d := levenshtein.ComputeDistance(given, strings.ToLower(name)); i == 0 || d < bestDistance {
			best, bestDistance = name, d
		}
	}
	return best
}
