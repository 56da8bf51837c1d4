package aper

import (
	"fmt"
	"math/bits"
)

// Error says why reading stopped, and where.
type Error struct {
	Offset int // in octets from the start of the input
	Reason string
}

// Error implements error.
func (e *Error) Error() string { return fmt.Sprintf("at octet %d: %s", e.Offset, e.Reason) }

// Reader reads from a slice. It keeps its first error, and from then on every read gives zero.
type Reader struct {
	buf   []byte // the input, or the innermost open type's value
	pos   int    // in bits
	err   error
	outer [maxDepth]frame
	depth int

	padded   bool
	paddedAt int
}

// NewReader returns a Reader of b, which it never changes.
func NewReader(b []byte) Reader { return Reader{buf: b} }

// Err returns the first error, an *[Error].
func (r *Reader) Err() error { return r.err }

// Failf records an error at the present offset, unless there is one already.
func (r *Reader) Failf(format string, args ...any) {
	if r.err == nil {
		r.err = &Error{Offset: r.Offset(), Reason: fmt.Sprintf(format, args...)}
		r.buf, r.pos = nil, 0
	}
}

// Remaining returns the number of whole octets left in the input or the open type.
func (r *Reader) Remaining() int { return len(r.buf) - (r.pos+7)/8 }

// SetPadding returns the offset of the first octet in which a padding bit was 1, if any.
func (r *Reader) SetPadding() (offset int, found bool) { return r.paddedAt, r.padded }

// Bits reads n bits, at most 8, without aligning.
func (r *Reader) Bits(n uint) uint8 {
	if n == 0 {
		return 0
	}
	end := r.pos + int(n)
	if end > 8*len(r.buf) {
		r.Failf("truncated: %s ends in the middle of a field", r.scope())
		return 0
	}
	// When the bits lie in one octet both halves hold it, and the mask drops the high one.
	window := uint(r.buf[r.pos>>3])<<8 | uint(r.buf[(end-1)>>3])
	r.pos = end
	return uint8(window >> (-end & 7) & (1<<n - 1))
}

// Bool reads one bit.
func (r *Reader) Bool() bool { return r.Bits(1) == 1 }

func (r *Reader) align() {
	pad := -r.pos & 7
	if pad > 0 && r.buf[r.pos>>3]&(1<<pad-1) != 0 && !r.padded {
		r.padded, r.paddedAt = true, r.Offset()
	}
	r.pos += pad
}

// Octets aligns and returns the next n octets, which share the input's memory; nil on error.
func (r *Reader) Octets(n int) []byte {
	r.align()
	rest := r.buf[r.pos>>3:]
	if n > len(rest) {
		r.Failf("truncated: %s needed, and %s has %d left", octets(n), r.scope(), len(rest))
		return nil
	}
	r.pos += 8 * n
	return rest[:n]
}

// Uint aligns and reads n octets, at most 8, as a big-endian number.
func (r *Reader) Uint(n int) uint64 {
	var v uint64
	for _, b := range r.Octets(n) {
		v = v<<8 | uint64(b)
	}
	return v
}

// End checks that nothing but padding is left of the input or the open type.
func (r *Reader) End() {
	r.align()
	if n := r.Remaining(); n > 0 {
		r.Failf("trailing bytes: %s goes on for %s after its value", r.scope(), octets(n))
	}
}

// Enum reads the index of an extensible ENUMERATED that has the given number of root values.
// Its extension values count on from roots.
func (r *Reader) Enum(roots uint8) int {
	if r.Bool() {
		return int(roots) + r.smallNumber()
	}
	index := r.Bits(indexWidth(roots))
	if index >= roots {
		r.Failf("value %d of an enumeration that has %d", index, roots)
		return 0
	}
	return int(index)
}

// smallNumber reads a normally small non-negative whole number (X.691 11.6).
func (r *Reader) smallNumber() int {
	if !r.Bool() {
		return int(r.Bits(6))
	}
	n, _ := r.length()
	if n < 1 || n > 3 {
		r.Failf("an enumeration's index of %s; 1 to 3 can be read", octets(n))
		return 0
	}
	return int(r.Uint(n))
}

// Bitmap is a BIT STRING (SIZE(8, ...)) as it was read.
type Bitmap struct {
	Size    int    // in bits
	Head    uint16 // the first 16 bits, bit 0 highest, filled up with zeros
	TailSet bool   // whether any later bit is 1
}

// Bitmap reads a BIT STRING (SIZE(8, ...)) of any size.
func (r *Reader) Bitmap() Bitmap {
	if !r.Bool() {
		return Bitmap{Size: 8, Head: uint16(r.Bits(8)) << 8}
	}
	var m Bitmap
	for more := true; more; {
		var n int
		for n, more = r.length(); n > 0 && r.err == nil; n -= 8 {
			width := min(n, 8)
			v := r.Bits(uint(width)) << (8 - width)
			if m.Size < 16 {
				m.Head |= uint16(v) << (8 - m.Size)
			} else if v != 0 {
				m.TailSet = true
			}
			m.Size += width
		}
	}
	return m
}

// SkipAdditions passes over the extension additions that end a SEQUENCE whose extension bit
// was set (X.691 19.7), and returns how many there were.
func (r *Reader) SkipAdditions() int {
	present := 0
	if !r.Bool() {
		present = r.countOnes(int(r.Bits(6)) + 1)
	} else {
		for more := true; more; {
			var n int
			n, more = r.length()
			present += r.countOnes(n)
		}
	}
	for i := 0; i < present && r.err == nil; i++ {
		r.Skip()
	}
	return present
}

func (r *Reader) countOnes(n int) (ones int) {
	for ; n > 0 && r.err == nil; n -= 8 {
		ones += bits.OnesCount8(r.Bits(uint(min(n, 8))))
	}
	return ones
}

func (r *Reader) scope() string {
	if r.depth > 0 {
		return "the open type"
	}
	return "the input"
}

func octets(n int) string {
	if n == 1 {
		return "1 octet"
	}
	return fmt.Sprintf("%d octets", n)
}

// indexWidth is the number of bits that tell n values apart.
func indexWidth(n uint8) uint { return uint(bits.Len8(n - 1)) }
