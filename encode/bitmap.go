package encode

import (
	"iter"
	"math/bits"
	"strings"

	"github.com/amf-mrl/amf-mrl/ident"
)

// bitmap says which RAT each bit of a BIT STRING bars. Values are 16 bits wide, bit 0 highest.
type bitmap struct {
	name    string
	rats    []ident.RAT // from bit 0
	known   ident.RATSet
	masks   [64]uint16 // by RAT
	maxSize int        // the longest size that the ASN.1 names
}

var (
	basicBitmap = newBitmap("basic",
		ident.EUTRA, ident.NR, ident.NRU, ident.NRLEO, ident.NRMEO, ident.NRGEO, ident.NROtherSat)
	primaryBitmap = newBitmap("primary",
		ident.EUTRA, ident.NR, ident.NRU, ident.NRLEO, ident.NRMEO, ident.NRGEO, ident.NROtherSat,
		ident.WBEUTRANLEO, ident.WBEUTRANMEO, ident.WBEUTRANGEO, ident.WBEUTRANOtherSat)
	secondaryBitmap = newBitmap("secondary", ident.EUTRA, ident.NR, ident.EUTRAU, ident.NRU)
	epsBitmap       = newBitmap("EPS",
		ident.WBEUTRANLEO, ident.WBEUTRANMEO, ident.WBEUTRANGEO, ident.WBEUTRANOtherSat,
		ident.NRLEO, ident.NRMEO, ident.NRGEO, ident.NROtherSat)

	additionalBitmap   = newBitmap("additional", ident.WBEUTRANLEO, ident.WBEUTRANMEO, ident.WBEUTRANGEO, ident.WBEUTRANOtherSat)
	shortPrimaryBitmap = newBitmap("additional-rat draft's primary", basicBitmap.rats...)
	redCapBitmap       = newBitmap("redcap draft's",
		ident.WBEUTRANLEO, ident.WBEUTRANMEO, ident.WBEUTRANGEO, ident.WBEUTRANOtherSat, ident.NRRedCap, ident.NRERedCap)
)

func (d Draft) primaryBitmap() *bitmap {
	if d == DraftAdditionalRAT {
		return shortPrimaryBitmap
	}
	return primaryBitmap
}

func (d Draft) epsBitmap() *bitmap {
	if d == DraftRedCap {
		return redCapBitmap
	}
	return epsBitmap
}

func newBitmap(name string, rats ...ident.RAT) *bitmap {
	m := &bitmap{name: name, rats: rats, known: ident.RATs(rats...), maxSize: (len(rats) + 7) &^ 7}
	for i, rat := range rats {
		m.masks[rat] = 0x8000 >> i
	}
	return m
}

func (m *bitmap) pack(set ident.RATSet) (v uint16) {
	for s := uint64(set); s != 0; s &= s - 1 {
		v |= m.masks[bits.TrailingZeros64(s)&63]
	}
	return v
}

// unpack returns the RATs that v bars, and the bits of v that stand for none.
func (m *bitmap) unpack(v uint16) (set ident.RATSet, reserved uint16) {
	reserved = v & (0xFFFF >> len(m.rats))
	for v ^= reserved; v != 0; v &= v - 1 {
		set |= 1 << m.rats[15-bits.TrailingZeros16(v)]
	}
	return set, reserved
}

func (m *bitmap) names() string {
	names := make([]string, len(m.rats))
	for i, rat := range m.rats {
		names[i] = rat.String()
	}
	return strings.Join(names, ", ")
}

// members yields a RAT for every bit of set, even one that no constant names.
func members(set ident.RATSet) iter.Seq[ident.RAT] {
	return func(yield func(ident.RAT) bool) {
		for s := uint64(set); s != 0 && yield(ident.RAT(bits.TrailingZeros64(s))); {
			s &= s - 1
		}
	}
}
