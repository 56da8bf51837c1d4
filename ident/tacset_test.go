package ident_test

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/amf-mrl/amf-mrl/ident"
)

// Each operation must agree with the same one done TAC by TAC, at both ends of the code space.
func TestTACSetAgainstPlainLists(t *testing.T) {
	const span = 60
	rng := rand.New(rand.NewPCG(1, 23003))
	for round := range 3000 {
		base := ident.TAC(round%2) * (ident.MaxTAC - span + 1)
		random := func() (ident.TACSet, func(ident.TAC) bool) {
			var ranges []ident.TACRange
			for range rng.IntN(7) {
				first := rng.IntN(span)
				ranges = append(ranges, ident.TACRange{First: base + ident.TAC(first), Last: base + ident.TAC(min(span-1, first+rng.IntN(9)))})
			}
			return ident.NewTACSet(ranges...), func(tac ident.TAC) bool {
				return slices.ContainsFunc(ranges, func(r ident.TACRange) bool { return r.First <= tac && tac <= r.Last })
			}
		}
		check := func(op string, got ident.TACSet, holds func(ident.TAC) bool) {
			n := 0
			for tac := base; tac < base+span; tac++ {
				if got.Has(tac) != holds(tac) {
					t.Fatalf("round %d: %s gives %s, wrong at %s", round, op, got, tac)
				}
				if holds(tac) {
					n++
				}
			}
			if got.Len() != n || !got.Equal(ident.NewTACSet(got.Ranges()...)) {
				t.Fatalf("round %d: %s gives %s, want %d TACs in merged ranges", round, op, got, n)
			}
		}
		a, inA := random()
		b, inB := random()
		check("union", a.Union(b), func(tac ident.TAC) bool { return inA(tac) || inB(tac) })
		check("minus", a.Minus(b), func(tac ident.TAC) bool { return inA(tac) && !inB(tac) })
		check("intersect", a.Intersect(b), func(tac ident.TAC) bool { return inA(tac) && inB(tac) })

		origin, n := base+ident.TAC(rng.IntN(span)), rng.IntN(20)
		byDistance := slices.SortedStableFunc(a.All(), func(x, y ident.TAC) int {
			return cmp.Compare(max(x, origin)-min(x, origin), max(y, origin)-min(y, origin))
		})
		check("nearest", a.Nearest(origin, n), func(tac ident.TAC) bool { return slices.Contains(byDistance[:min(n, len(byDistance))], tac) })
	}
}
