package ident

import (
	"cmp"
	"errors"
	"strings"

	"github.com/amf-mrl/amf-mrl/internal/strictjson"
)

// Network is a PLMN, or a stand-alone non-public network (SNPN): a PLMN with
// a NID. The zero value is no network.
type Network struct {
	plmn uint64 // as wide as nid, so that a map hashes the two as plain memory
	nid  uint64 // with nidSet in an SNPN
}

const nidSet = 1 << 44

// AnyNetwork keys the entry that applies in every network. It is written "*".
var AnyNetwork = Network{nid: nidSet}

const networkHint = plmnHint + `, or an SNPN as "001-01-000007ED9D5"`

// Network returns p as a network.
func (p PLMN) Network() Network { return Network{plmn: uint64(p.nibbles)} }

// SNPN returns the stand-alone network that p and nid identify.
func (p PLMN) SNPN(nid NID) Network {
	return Network{plmn: uint64(p.nibbles), nid: nidSet | uint64(nid)}
}

// ParseNetwork reads a PLMN, or an SNPN as "001-01-000007ED9D5".
func ParseNetwork(s string) (Network, error) {
	if s == "*" {
		return Network{}, errors.New(`"*" stands for every network, and one network is needed here`)
	}
	plmnText, nidText, snpn := s, "", false
	if i := strings.LastIndexByte(s, '-'); i > 3 {
		plmnText, nidText, snpn = s[:i], s[i+1:], true
	}
	plmn, err := ParsePLMN(plmnText)
	if err != nil {
		return Network{}, refuse(s, "a network", networkHint)
	}
	if !snpn {
		return plmn.Network(), nil
	}
	nid, err := ParseNID(nidText)
	if err != nil {
		return Network{}, err
	}
	return plmn.SNPN(nid), nil
}

// PLMN returns the network's MCC and MNC.
func (n Network) PLMN() PLMN { return PLMN{uint32(n.plmn)} }

// NID returns an SNPN's NID.
func (n Network) NID() NID { return NID(n.nid &^ nidSet) }

// IsSNPN reports whether the network has a NID.
func (n Network) IsSNPN() bool { return n.nid != 0 && n.plmn != 0 }

// IsZero reports whether n is unset.
func (n Network) IsZero() bool { return n == Network{} }

// Compare orders networks: "*" first, then by PLMN and NID.
func (n Network) Compare(other Network) int {
	return cmp.Or(cmp.Compare(n.plmn, other.plmn), cmp.Compare(n.nid, other.nid))
}

func (n Network) append(dst []byte) []byte {
	if n == AnyNetwork {
		return append(dst, '*')
	}
	dst = n.PLMN().append(dst, "-")
	if n.IsSNPN() {
		dst = nidCode.append(append(dst, '-'), uint64(n.NID()))
	}
	return dst
}

func (n Network) String() string { return string(n.append(make([]byte, 0, 19))) }

// AppendText implements encoding.TextAppender.
func (n Network) AppendText(dst []byte) ([]byte, error) { return n.append(dst), nil }

// MarshalText implements encoding.TextMarshaler.
func (n Network) MarshalText() ([]byte, error) { return n.AppendText(nil) }

// UnmarshalText reads the key of an entry: a network, or "*".
func (n *Network) UnmarshalText(text []byte) error {
	if string(text) == "*" {
		*n = AnyNetwork
		return nil
	}
	return assign(n, ParseNetwork, string(text))
}

// UnmarshalJSON reads one network: a string, or TS 29.571's PlmnIdNid.
func (n *Network) UnmarshalJSON(data []byte) error {
	if !isObject(data) {
		return assignJSON(n, ParseNetwork, data, func(string) string { return networkHint })
	}
	var o struct {
		plmnObject
		NID *NID `json:"nid"`
	}
	if err := strictjson.Decode(data, &o); err != nil {
		return err
	}
	plmn, err := o.parse()
	if err != nil {
		return err
	}
	if *n = plmn.Network(); o.NID != nil {
		*n = plmn.SNPN(*o.NID)
	}
	return nil
}
