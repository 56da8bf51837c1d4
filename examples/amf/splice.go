package main

import (
	"encoding"
	"encoding/binary"
	"errors"

	"github.com/free5gc/ngap/aper"
	"github.com/free5gc/ngap/ie"
)

// marshalWithList encodes a message, and puts list in place of its Mobility
// Restriction List. The bytes go in unread: the library's own type has no
// equivalent SNPNs, and drops them from a list without an error.
func marshalWithList(m encoding.BinaryMarshaler, list []byte) ([]byte, error) {
	pdu, err := m.MarshalBinary()
	if err != nil {
		return nil, err
	}
	top, _, err := cut(pdu)
	if err != nil {
		return nil, err
	}
	// A message is three octets, which count its IEs, and then the IEs.
	body, replaced := top.value[:headLength:headLength], false
	for rest := top.value[headLength:]; len(rest) > 0; {
		var f field
		if f, rest, err = cut(rest); err != nil {
			return nil, err
		}
		if f.id() == ie.ProtocolIEIDMobilityRestrictionList {
			f.value, replaced = list, true
		}
		if body, err = f.append(body); err != nil {
			return nil, err
		}
	}
	if !replaced {
		return nil, errors.New("the message has no place for the list")
	}
	return field{top.head, body}.append(nil)
}

const headLength = 3

// field is three octets and an open type. That is the shape of a protocol IE
// (id, criticality) and of a whole PDU (kind, procedure, criticality).
type field struct{ head, value []byte }

func (f field) id() int64 { return int64(binary.BigEndian.Uint16(f.head)) }

func cut(data []byte) (f field, rest []byte, err error) {
	reader := aper.NewPerBitData(data[headLength:])
	value, err := reader.ReadOpenType()
	if err != nil {
		return field{}, nil, err
	}
	return field{data[:headLength], value}, data[headLength+reader.ByteOffset():], nil
}

func (f field) append(dst []byte) ([]byte, error) {
	writer := aper.NewPerBitData(nil)
	if err := writer.WriteOpenType(f.value); err != nil {
		return nil, err
	}
	return append(append(dst, f.head...), writer.Bytes()...), nil
}
