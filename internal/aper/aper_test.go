package aper

import (
	"bytes"
	"encoding/hex"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func pattern(n int) []byte {
	b := make([]byte, n)
	for i := range b {
		b[i] = byte(i % 251)
	}
	return b
}

func reader(t *testing.T, s string) Reader {
	t.Helper()
	b, err := hex.DecodeString(s)
	if err != nil {
		t.Fatal(err)
	}
	return NewReader(b)
}

func TestOpenTypeLengths(t *testing.T) {
	type piece struct {
		header string
		size   int
	}
	for _, pieces := range [][]piece{
		{{"\x01", 1}},
		{{"\x7f", 127}},
		{{"\x80\x80", 128}},
		{{"\xbf\xff", 16383}},
		{{"\xc1", 16384}, {"\x00", 0}},
		{{"\xc1", 16384}, {"\x01", 1}},
		{{"\xc1", 16384}, {"\x80\x80", 128}},
		{{"\xc2", 32768}, {"\x00", 0}},
		{{"\xc3", 49152}, {"\x00", 0}},
		{{"\xc3", 49152}, {"\xbf\xff", 16383}},
		{{"\xc4", 65536}, {"\x00", 0}},
		{{"\xc4", 65536}, {"\x7f", 127}},
		{{"\xc4", 65536}, {"\xc1", 16384}, {"\x00", 0}},
		{{"\xc4", 65536}, {"\xc4", 65536}, {"\xc3", 49152}, {"\x81\x00", 256}},
	} {
		n := 0
		for _, p := range pieces {
			n += p.size
		}
		value := pattern(n)
		want, rest := []byte{0x80}, value
		for _, p := range pieces {
			want, rest = append(append(want, p.header...), rest[:p.size]...), rest[p.size:]
		}
		want = append(want, 0x80)

		w := NewWriter(nil)
		w.Bits(1, 1)
		m := w.Open()
		copy(w.Extend(n), value)
		w.Close(m)
		w.Bits(1, 1)
		if !bytes.Equal(w.Bytes(), want) {
			t.Fatalf("%d octets are written wrongly", n)
		}

		r := NewReader(want)
		r.Bool()
		r.Enter()
		got := r.Octets(n - 1)
		if at := r.Offset(); want[at] != value[n-1] || at < len(want)-3 {
			t.Errorf("%d octets: the last is said to be at %d of %d", n, at, len(want))
		}
		r.Uint(1)
		r.Leave()
		after := r.Bool()
		if r.End(); r.Err() != nil || !after || !bytes.Equal(got, value[:n-1]) || !bytes.Equal(want, w.Bytes()) {
			t.Errorf("%d octets are read wrongly, or the input was changed: %v", n, r.Err())
		}

		r = NewReader(want[1:])
		if got := r.Skip(); got != n || r.Remaining() != 1 {
			t.Errorf("Skip = %d with %d left, want %d with 1", got, r.Remaining(), n)
		}
		r = NewReader(want[1 : len(want)-2])
		if r.Enter(); r.Err() == nil {
			t.Errorf("%d octets: the missing last octet went unnoticed", n)
		}
	}
}

func TestEmptyOpenTypeIsOneZeroOctet(t *testing.T) {
	w := NewWriter(nil)
	w.Close(w.Open())
	if got := w.Bytes(); !bytes.Equal(got, []byte{1, 0}) {
		t.Errorf("got %x", got)
	}
}

func TestBitsRoundTrip(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var values, widths []uint
	w := NewWriter(bytes.Repeat([]byte{0xFF}, 64)[:0]) // old contents must not show through
	for range 1000 {
		n := 1 + random.UintN(8)
		v := random.UintN(1 << n)
		w.Bits(uint8(v), n)
		values, widths = append(values, v), append(widths, n)
	}
	r := NewReader(w.Bytes())
	for i, want := range values {
		if got := r.Bits(widths[i]); uint(got) != want {
			t.Fatalf("field %d = %d, want %d", i, got, want)
		}
	}
	if r.End(); r.Err() != nil {
		t.Error(r.Err())
	}
}

func TestBulkWritesMatchSingleOnes(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for n := range 20 {
		narrow, wide := make([]uint16, n), make([]uint32, n)
		single, bulk := NewWriter(nil), NewWriter(nil)
		for i := range narrow {
			narrow[i] = uint16(random.Uint32())
			single.Uint16(narrow[i])
		}
		for i := range wide {
			wide[i] = random.Uint32N(1 << 24)
			single.Uint24(wide[i])
		}
		PutUint16s(&bulk, narrow)
		PutUint24s(&bulk, wide)
		if !slices.Equal(bulk.Bytes(), single.Bytes()) {
			t.Errorf("%d values: %x, want %x", n, bulk.Bytes(), single.Bytes())
		}
	}
}

func TestLongForms(t *testing.T) {
	r := reader(t, "c00140")
	if got := r.Enum(2); got != 66 || r.Err() != nil {
		t.Errorf("extension value 64 after 2 roots = %d, %v", got, r.Err())
	}
	r = reader(t, "80c1"+"8001"+strings.Repeat("00", 2046)+"01"+"80")
	if got, want := r.Bitmap(), (Bitmap{Size: 16385, Head: 0x8001, TailSet: true}); got != want {
		t.Errorf("fragmented bitmap = %+v, want %+v", got, want)
	}
	r = reader(t, "8041"+"800000000000000080"+"01aa"+"01bb")
	if got := r.SkipAdditions(); got != 2 || r.Remaining() != 0 || r.Err() != nil {
		t.Errorf("2 of 65 additions: %d, %v", got, r.Err())
	}
}

func TestErrorsKeepTheirOffset(t *testing.T) {
	for _, c := range []struct {
		hex    string
		read   func(*Reader)
		offset int
		reason string
	}{
		{"c0", (*Reader).Enter, 0, "no length"},
		{"c5", (*Reader).Enter, 0, "no length"},
		{"c4ff", (*Reader).Enter, 1, "65536 octets needed"},
		{"0302aabb", func(r *Reader) { r.Enter(); r.Enter(); r.Uint(1); r.Leave() }, 3, "trailing"},
		{"01aabb", func(r *Reader) { r.Enter(); r.Uint(2) }, 1, "the open type has 1 left"},
		{"0403020100", func(r *Reader) { r.Enter(); r.Enter(); r.Enter(); r.Enter(); r.Enter() }, 4, "nested"},
		{"60", func(r *Reader) { r.Enum(3) }, 0, "value 3"},
	} {
		r := reader(t, c.hex)
		c.read(&r)
		if r.Bits(8) != 0 || r.Uint(1) != 0 {
			t.Errorf("%s: reading went on after the error", c.hex)
		}
		var e *Error
		if !errors.As(r.Err(), &e) || e.Offset != c.offset || !strings.Contains(e.Reason, c.reason) {
			t.Errorf("%s: got %v, want %q at octet %d", c.hex, r.Err(), c.reason, c.offset)
		}
	}
}
