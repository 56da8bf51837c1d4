// Package aper reads and writes the parts of aligned PER (ITU-T X.691) that the restriction
// lists use. It knows no schema: the caller says what comes next and how wide it is.
package aper

import (
	"encoding/binary"
	"slices"
)

// The forms of a length determinant (X.691 11.9.3).
const (
	shortLengths = 128       // lengths below this take one octet
	block        = 16384     // lengths from here up are sent in fragments of whole blocks
	maxFragment  = 4 * block // the longest fragment
	longMark     = 0x80      // first octet of a two-octet length
	fragmentMark = 0xC0      // a fragment's header; the low bits count its blocks
)

// Writer appends to a slice. It cannot fail: the caller checks values and counts beforehand.
type Writer struct {
	buf  []byte
	free uint // unused bits in the last octet, all zero
}

// NewWriter returns a Writer that appends to dst.
func NewWriter(dst []byte) Writer { return Writer{buf: dst} }

// Bytes returns dst and all that was written, padded to a whole octet.
func (w *Writer) Bytes() []byte { return w.buf }

// Bits writes v in n bits without aligning. n is at most 8, and v must fit.
func (w *Writer) Bits(v uint8, n uint) {
	// The high half lands in the last octet's free bits, the low half in a fresh octet.
	window := uint(v) << ((8 + w.free - n) & 15)
	if w.free > 0 {
		w.buf[len(w.buf)-1] |= byte(window >> 8)
	}
	if n > w.free {
		w.buf = append(w.buf, byte(window))
	}
	w.free = (w.free - n) & 7
}

// Zeros writes n zero bits, at most 8, without aligning. It is cheaper than [Writer.Bits].
func (w *Writer) Zeros(n uint) {
	if n > w.free {
		w.buf = append(w.buf, 0)
	}
	w.free = (w.free - n) & 7
}

// Uint8 aligns and writes one octet.
func (w *Writer) Uint8(v uint8) {
	w.buf = append(w.buf, v)
	w.free = 0
}

// Uint16 aligns and writes two octets.
func (w *Writer) Uint16(v uint16) {
	w.buf = append(w.buf, byte(v>>8), byte(v))
	w.free = 0
}

// Uint24 aligns and writes the low three octets of v.
func (w *Writer) Uint24(v uint32) {
	w.buf = append(w.buf, byte(v>>16), byte(v>>8), byte(v))
	w.free = 0
}

// Extend aligns, adds n octets and returns them for the caller to fill.
func (w *Writer) Extend(n int) []byte {
	start := len(w.buf)
	w.buf = slices.Grow(w.buf, n)[:start+n]
	w.free = 0
	return w.buf[start:]
}

// Enum writes the index of an extensible ENUMERATED that has the given number of root values
// (X.691 14). Indexes from roots up are its extension values, of which there may be 64.
func (w *Writer) Enum(index, roots uint8) {
	if index < roots {
		w.Bits(index, 1+indexWidth(roots))
		return
	}
	w.Bits(0x80|(index-roots), 8)
}

// Bitmap8 writes a BIT STRING (SIZE(8, ...)) of 8 bits.
func (w *Writer) Bitmap8(v uint8) {
	w.Zeros(1)
	w.Bits(v, 8)
}

// Bitmap16 writes a BIT STRING (SIZE(8, ...)) of 16 bits, a size outside the root (X.691 16.6).
func (w *Writer) Bitmap16(v uint16) {
	w.Bits(1, 1)
	w.Uint8(16)
	w.Uint16(v)
}

// PutUint16s aligns and writes two octets for each value.
func PutUint16s[T ~uint16](w *Writer, values []T) {
	out := w.Extend(2 * len(values))
	for len(values) >= 4 && len(out) >= 8 {
		binary.BigEndian.PutUint64(out, uint64(values[0])<<48|uint64(values[1])<<32|uint64(values[2])<<16|uint64(values[3]))
		values, out = values[4:], out[8:]
	}
	for i, v := range values {
		binary.BigEndian.PutUint16(out[2*i:], uint16(v))
	}
}

// PutUint24s aligns and writes three octets for each value, which must fit.
func PutUint24s[T ~uint32](w *Writer, values []T) {
	out := w.Extend(3 * len(values))
	for len(values) >= 8 && len(out) >= 24 {
		v, o := values[:8], out[:24]
		binary.BigEndian.PutUint64(o, uint64(v[0])<<40|uint64(v[1])<<16|uint64(v[2])>>8)
		binary.BigEndian.PutUint64(o[8:], uint64(v[2])<<56|uint64(v[3])<<32|uint64(v[4])<<8|uint64(v[5])>>16)
		binary.BigEndian.PutUint64(o[16:], uint64(v[5])<<48|uint64(v[6])<<24|uint64(v[7]))
		values, out = values[8:], out[24:]
	}
	if len(values) >= 4 && len(out) >= 12 {
		v := values[:4]
		binary.BigEndian.PutUint64(out, uint64(v[0])<<40|uint64(v[1])<<16|uint64(v[2])>>8)
		binary.BigEndian.PutUint32(out[8:], uint32(v[2])<<24|uint32(v[3]))
		values, out = values[4:], out[12:]
	}
	for i, v := range values {
		o := out[3*i : 3*i+3]
		o[0], o[1], o[2] = byte(v>>16), byte(v>>8), byte(v)
	}
}

// PutUint32s aligns and writes four octets for each value.
func PutUint32s[T ~uint32](w *Writer, values []T) {
	out := w.Extend(4 * len(values))
	for i, v := range values {
		binary.BigEndian.PutUint32(out[4*i:], uint32(v))
	}
}

// Mark is where an open type's value begins.
type Mark int

// Open begins an open type (X.691 11.2). What is written until [Writer.Close] is its value.
// Open types may nest.
func (w *Writer) Open() Mark {
	w.Uint8(0) // most lengths fit here; Close makes room for the others
	return Mark(len(w.buf))
}

// Close ends the open type that began at m, and fills in its length.
func (w *Writer) Close(m Mark) {
	w.free = 0
	if n := len(w.buf) - int(m); n > 0 && n < shortLengths {
		w.buf[m-1] = byte(n)
		return
	}
	w.closeUnusual(int(m))
}

// closeUnusual moves the value apart, in place, to fit fragment headers and the last length.
func (w *Writer) closeUnusual(start int) {
	n := len(w.buf) - start
	if n == 0 { // an empty encoding is sent as one zero octet (X.691 11.1.3)
		w.buf[start-1] = 1
		w.Uint8(0)
		return
	}
	tail := n % block // always announced, even when it is empty (X.691 11.9.3.8.3)
	whole := n - tail
	fragments := (whole + maxFragment - 1) / maxFragment
	shift := fragments
	if tail >= shortLengths {
		shift++
	}
	w.Extend(shift)
	b := w.buf[start-1:] // the value is still at b[1:1+n]

	copy(b[1+whole+shift:], b[1+whole:1+n])
	if at := whole + fragments; tail < shortLengths {
		b[at] = byte(tail)
	} else {
		b[at], b[at+1] = longMark|byte(tail>>8), byte(tail)
	}
	for i := fragments - 1; i >= 0; i-- {
		from := i * maxFragment
		size := min(whole-from, maxFragment)
		copy(b[1+from+i:], b[1+from:1+from+size])
		b[from+i] = fragmentMark | byte(size/block)
	}
}
