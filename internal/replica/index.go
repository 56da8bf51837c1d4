package replica

import "strings"

// index finds a subscriber's body. IMSIs are kept as numbers, in a map that the garbage
// collector need not scan.
type index struct {
	imsis  map[uint64]bodyID
	others map[string]bodyID
}

func newIndex() index {
	return index{imsis: map[uint64]bodyID{}, others: map[string]bodyID{}}
}

// packIMSI returns an IMSI's digits with their count, which keeps 00101… apart from 0101….
func packIMSI(supi string) (uint64, bool) {
	digits, ok := strings.CutPrefix(supi, "imsi-")
	if !ok || len(digits) > 15 { // TS 23.003 2.2
		return 0, false
	}
	var n uint64
	for i := range len(digits) {
		digit := digits[i] - '0'
		if digit > 9 {
			return 0, false
		}
		n = n*10 + uint64(digit)
	}
	return n<<4 | uint64(len(digits)), true
}

func (x index) get(supi string) (id bodyID, found bool) {
	if key, ok := packIMSI(supi); ok {
		id, found = x.imsis[key]
	} else {
		id, found = x.others[supi]
	}
	return id, found
}

func (x index) set(supi string, id bodyID) {
	if key, ok := packIMSI(supi); ok {
		x.imsis[key] = id
	} else {
		x.others[supi] = id
	}
}

func (x index) delete(supi string) {
	if key, ok := packIMSI(supi); ok {
		delete(x.imsis, key)
	} else {
		delete(x.others, supi)
	}
}

func (x index) len() int { return len(x.imsis) + len(x.others) }
