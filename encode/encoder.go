package encode

import (
	"math/bits"

	"github.com/amf-mrl/amf-mrl/ident"
	"github.com/amf-mrl/amf-mrl/internal/aper"
)

// encoder writes a list that has been validated.
//
// Every SEQUENCE opens with a preamble: the extension bit, which we never set, a bit for each
// optional field, and last a bit for its extension container.
type encoder struct {
	aper.Writer
	format Format
}

func bit(set bool) uint8 {
	if set {
		return 1
	}
	return 0
}

// count writes the size of a list of 1..15 or 1..16 items.
func (e *encoder) count(n int) { e.Bits(uint8(n-1), 4) }

// item opens a SEQUENCE that begins with a PLMN and has no optional field or extension.
func (e *encoder) item(p ident.PLMN) {
	e.Zeros(2)
	e.Uint24(p.RAN())
}

func (e *encoder) equivalents(plmns []ident.PLMN) {
	if len(plmns) == 0 {
		return
	}
	e.count(len(plmns))
	for _, p := range plmns {
		e.Uint24(p.RAN())
	}
}

// bitmap writes 8 bits, or 16 when one of the later ones is set.
func (e *encoder) bitmap(m *bitmap, set ident.RATSet) {
	if v := m.pack(set); v&0xFF != 0 {
		e.Bitmap16(v)
	} else {
		e.Bitmap8(uint8(v >> 8))
	}
}

// extensionSet has bit 1<<x for each extension x.
type extensionSet uint32

func (x extension) when(present bool) extensionSet { return extensionSet(bit(present)) << x }

func (s extensionSet) has(x extension) bool { return s&(1<<x) != 0 }

func (s extensionSet) size() int { return bits.OnesCount32(uint32(s)) }

// container opens an extension container of n fields.
func (e *encoder) container(n int) { e.Uint16(uint16(n - 1)) }

// field opens one field of a container. The caller writes its value and closes the mark.
func (e *encoder) field(x extension) aper.Mark {
	e.Uint24(uint32(e.format.id(x))<<8 | uint32(extensions[x].criticality)<<6)
	return e.Open()
}

// flagField writes an extension whose value is an ENUMERATED of one value.
func (e *encoder) flagField(x extension) {
	m := e.field(x)
	e.Uint8(0) // the extension bit, and padding
	e.Close(m)
}

func (e *encoder) plmnField(x extension, p ident.PLMN) {
	m := e.field(x)
	e.Uint24(p.RAN())
	e.Close(m)
}

// coreTypesField writes core-type items. The 5GS and EPS enumerations differ in their first
// value and in whether the second is in the root.
func (e *encoder) coreTypesField(x extension, items []CNTypeRestriction) {
	values, roots := coreTypeEnum(e.format)
	m := e.field(x)
	e.count(len(items))
	for _, r := range items {
		e.item(r.PLMN)
		e.Enum(bit(r.Forbidden == values[1]), roots)
	}
	e.Close(m)
}

// coreTypeEnum returns the enumeration's values, with zero for one that it lacks.
func coreTypeEnum(f Format) (values [2]ident.CoreType, roots uint8) {
	if f.Protocol.EPS() {
		return [...]ident.CoreType{ident.FiveGC, ident.EPC}, 1
	}
	if f.Draft == DraftCNTypeList {
		return [...]ident.CoreType{ident.EPC, 0}, 1
	}
	return [...]ident.CoreType{ident.EPC, ident.FiveGC}, 2
}
