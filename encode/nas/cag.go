package nas

import (
	"encoding/binary"
	"math"

	"github.com/amf-mrl/amf-mrl/ident"
)

// CAGEntry names the closed access groups of one PLMN that the UE belongs to.
type CAGEntry struct {
	PLMN    ident.PLMN
	CAGOnly bool
	CAGIDs  []ident.CAGID // may be empty
}

const (
	entryHead = codeSize + 1 // the PLMN and the flags
	cagIDSize = 4
	cagOnly   = 0x01
)

// size is that of the entry after its length.
func (e *CAGEntry) size() int { return entryHead + cagIDSize*len(e.CAGIDs) }

// AppendCAGInformationList appends the CAG information list (TS 24.501 9.11.3.18A). With no entries
// it is the empty IE, which clears the UE's list. An entry holds up to 62 IDs and the value up to
// 65535 octets; more is a fault of kind invalid.Limit.
func AppendCAGInformationList(dst []byte, entries []CAGEntry) ([]byte, error) {
	return appendCAGList(dst, ieiCAGList, 1, entries)
}

// AppendExtendedCAGInformationList appends the Extended CAG information list (TS 24.501 9.11.3.86),
// for a UE that has said that it supports it. Only the 65535 octets of the value bound an entry.
func AppendExtendedCAGInformationList(dst []byte, entries []CAGEntry) ([]byte, error) {
	return appendCAGList(dst, ieiExtendedCAGList, 2, entries)
}

// appendCAGList appends a list in which the length of an entry takes lengthSize octets.
func appendCAGList(dst []byte, iei byte, lengthSize int, entries []CAGEntry) ([]byte, error) {
	size, err := checkCAGList(lengthSize, entries)
	if err != nil {
		return dst, err
	}
	dst = binary.BigEndian.AppendUint16(append(dst, iei), uint16(size))
	for _, e := range entries {
		if lengthSize == 2 {
			dst = append(dst, byte(e.size()>>8))
		}
		var flags byte
		if e.CAGOnly {
			flags = cagOnly
		}
		dst = append(appendUint24(append(dst, byte(e.size())), e.PLMN.NAS()), flags)
		for _, id := range e.CAGIDs {
			dst = binary.BigEndian.AppendUint32(dst, uint32(id))
		}
	}
	return dst, nil
}

// checkCAGList returns the size of the IE's value.
func checkCAGList(lengthSize int, entries []CAGEntry) (size int, err error) {
	maxIDs := (1<<(8*lengthSize) - 1 - entryHead) / cagIDSize
	for i, e := range entries {
		if len(e.CAGIDs) > maxIDs {
			return 0, overLimit(item(i)+"/cagIds", "has %d items; the limit is %d", len(e.CAGIDs), maxIDs)
		}
		size += lengthSize + e.size()
	}
	if size > math.MaxUint16 {
		return 0, overLimit("", "the entries take %d octets; the limit is %d", size, math.MaxUint16)
	}
	for i, e := range entries {
		if !e.PLMN.Valid() {
			return 0, badPLMN(item(i)+"/plmn", e.PLMN)
		}
		for first := range i {
			if entries[first].PLMN == e.PLMN {
				return 0, repeatedPLMN(item(i)+"/plmn", e.PLMN, first)
			}
		}
	}
	return size, nil
}
