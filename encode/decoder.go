package encode

import (
	"fmt"
	"math/bits"
	"slices"
	"strconv"

	"github.com/amf-mrl/amf-mrl/ident"
	"github.com/amf-mrl/amf-mrl/internal/aper"
	"github.com/amf-mrl/amf-mrl/invalid"
)

// maxWireFindings keeps a flood of tiny unknown extensions from costing far more than its bytes.
const maxWireFindings = 256

// Decode reads the value of the IE that f's protocol carries. The list shares no memory with b.
//
// It accepts whatever is well-formed. The findings name all that validation would refuse and all
// that the list does not hold. The error, an invalid.Params, names the field and the offset of
// truncated, trailing or malformed bytes, or of an unknown extension marked reject.
func Decode(b []byte, f Format) (List, []Finding, error) {
	if err := f.Validate(); err != nil {
		return nil, nil, err
	}
	d := decoder{Reader: aper.NewReader(b), format: f, place: place{index: whole}}
	var (
		list List
		c    checker
	)
	if f.Protocol.EPS() {
		l := d.handoverList()
		l.check(&c, f.Draft)
		list = l
	} else {
		l := d.mobilityList()
		l.check(&c, f.Draft)
		list = l
	}
	d.at("", whole, "")
	if d.End(); !d.ok() {
		return nil, nil, invalid.At(d.place.String(), "%v", d.Err())
	}

	if offset, found := d.SetPadding(); found {
		d.find(FindingPadding, "a padding bit is set in octet %d", offset)
	}
	if d.leftOut > 0 {
		d.findings = append(d.findings, Finding{FindingTooMany, "", fmt.Sprintf("%d more findings are left out", d.leftOut)})
	}
	for _, fault := range c.faults {
		d.findings = append(d.findings, fault.Finding)
	}
	return list, d.findings, nil
}

// decoder reads a list. After an error every read gives zero, so only Decode has to look.
type decoder struct {
	aper.Reader
	format   Format
	place    place // the field being read, or the one at which reading failed
	findings []Finding
	leftOut  int
	tacs     []ident.TAC // room that the list's TAC slices are cut from
}

// place is where the decoder is: a JSON pointer in pieces, joined only when there is something to report.
type place struct {
	part  string // such as "/forbiddenAreas"
	index int    // the item of that part, or whole
	field string // such as "/tacs"
}

const whole = -1

func (p place) String() string {
	if p.index == whole {
		return p.part + p.field
	}
	return p.part + "/" + strconv.Itoa(p.index) + p.field
}

func (d *decoder) ok() bool { return d.Err() == nil }

func (d *decoder) at(part string, index int, field string) {
	if d.ok() {
		d.place = place{part, index, field}
	}
}

// in moves to another field of the same item.
func (d *decoder) in(field string) { d.at(d.place.part, d.place.index, field) }

func (d *decoder) find(code FindingCode, format string, args ...any) {
	if len(d.findings) == maxWireFindings {
		d.leftOut++
		return
	}
	d.findings = append(d.findings, Finding{code, d.place.String(), fmt.Sprintf(format, args...)})
}

// size turns a list's encoded size, which counts from 1, into the number of items.
func (d *decoder) size(encoded uint64, limit int) int {
	n := int(encoded) + 1
	if n > limit {
		d.Failf("a list of %d items; the limit is %d", n, limit)
	}
	if !d.ok() {
		return 0
	}
	return n
}

// count begins a part that has 1..15 or 1..16 items.
func (d *decoder) count(part string, limit int) int {
	d.at(part, whole, "")
	return d.size(uint64(d.Bits(4)), limit)
}

func (d *decoder) plmn() ident.PLMN { return ident.PLMNFromRAN(uint32(d.Uint(3))) }

// sequence is a SEQUENCE whose preamble has been read.
type sequence struct {
	place     place
	additions bool
	optional  uint8 // a bit for each optional field, the last one lowest
	container bool
}

// begin reads the preamble of a SEQUENCE that has so many optional fields besides its container.
func (d *decoder) begin(optional uint) sequence {
	v := d.Bits(optional + 2)
	return sequence{d.place, v>>(optional+1) != 0, v >> 1 & (1<<optional - 1), v&1 != 0}
}

// item begins the SEQUENCE that is item i of a part, and reads the PLMN that comes first in it.
func (d *decoder) item(part string, i int, optional uint) (sequence, ident.PLMN) {
	d.at(part, i, "")
	s := d.begin(optional)
	d.in("/plmn")
	return s, d.plmn()
}

// end reads what follows the fields of a SEQUENCE that has no known extension.
func (d *decoder) end(s sequence) {
	if s.container || s.additions {
		d.endWith(s, nil, nil)
	}
}

// endWith reads what follows the fields of a SEQUENCE, and has read decode each known extension.
func (d *decoder) endWith(s sequence, known []extension, read func(extension)) {
	d.at(s.place.part, s.place.index, s.place.field)
	if s.container {
		var seen extensionSet
		for n := d.size(d.Uint(2), 65535); n > 0 && d.ok(); n-- {
			if x, found := d.field(known, seen); found {
				seen |= x.when(true)
				d.Enter()
				read(x)
				d.Leave()
				d.at(s.place.part, s.place.index, s.place.field)
			}
		}
	}
	if s.additions {
		d.find(FindingUnknownAddition, "passed over fields after the extension marker: %d", d.SkipAdditions())
	}
}

// field reads the head of an extension. Unless it is known and new, its value is passed over.
func (d *decoder) field(known []extension, seen extensionSet) (x extension, found bool) {
	id, marked := uint16(d.Uint(2)), criticality(d.Bits(2))
	if marked > notify {
		d.Failf("extension %d has a criticality that is none of reject, ignore and notify", id)
	}
	if !d.ok() {
		return 0, false
	}
	i := slices.IndexFunc(known, func(x extension) bool { return d.format.id(x) == id })
	switch {
	case i < 0 && marked == reject:
		d.Failf("extension %d is unknown here in %s, and marked reject", id, d.format.Protocol)
	case i < 0:
		d.find(FindingUnknownExtension, "passed over extension %d (marked %s, length %d), which is unknown here in %s",
			id, marked, d.Skip(), d.format.Protocol)
	case seen.has(known[i]):
		d.find(FindingRepeatedExtension, "passed over a repeat (length %d) of extension %d, %s", d.Skip(), id, extensions[known[i]].name)
	default:
		if spec := &extensions[known[i]]; marked != spec.criticality {
			d.find(FindingCriticality, "extension %d, %s, is marked %s and should be %s", id, spec.name, marked, spec.criticality)
		}
		return known[i], true
	}
	return 0, false
}

// flag reads an ENUMERATED of one value.
func (d *decoder) flag(part string) bool {
	d.at(part, whole, "")
	index := d.Enum(1)
	if index != 0 {
		d.find(FindingUnknownValue, "value %d is unknown; the field is left out", index)
	}
	return index == 0
}

func (d *decoder) bitmap(field string, m *bitmap) ident.RATSet {
	d.in(field)
	b := d.Bitmap()
	if b.Size != 8 && b.Size != m.maxSize {
		d.find(FindingBitmapSize, "the %s bitmap has %d bits, a size that is not specified", m.name, b.Size)
	}
	set, reserved := m.unpack(b.Head)
	for reserved != 0 {
		i := bits.LeadingZeros16(reserved)
		reserved ^= 0x8000 >> i
		d.find(FindingReservedBits, "bit %d of the %s bitmap is set, and stands for no known RAT", i, m.name)
	}
	if b.TailSet {
		d.find(FindingReservedBits, "bits from 16 up of the %s bitmap are set, and stand for no known RAT", m.name)
	}
	return set
}

func (d *decoder) equivalents() []ident.PLMN {
	plmns := make([]ident.PLMN, d.count("/equivalentPlmns", maxEquivalents))
	for i := range plmns {
		d.at("/equivalentPlmns", i, "")
		plmns[i] = d.plmn()
	}
	return plmns
}

func (d *decoder) coreTypes(limit int) []CNTypeRestriction {
	const part = "/cnTypeRestrictions"
	values, roots := coreTypeEnum(d.format)
	n := d.count(part, limit)
	items := slices.Grow([]CNTypeRestriction(nil), n)
	for range n {
		s, plmn := d.item(part, len(items), 0)
		d.in("/forbidden")
		if index := d.Enum(roots); index < len(values) && values[index] != 0 {
			items = append(items, CNTypeRestriction{plmn, values[index]})
		} else {
			s.place.index = whole // the item will not be there to point at
			d.at(part, whole, "")
			d.find(FindingUnknownValue, "core type %d is unknown; the item for %s is left out", index, plmn)
		}
		d.end(s)
	}
	return items
}
