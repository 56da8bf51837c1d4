package encode

import (
	"fmt"
	"strings"

	"github.com/amf-mrl/amf-mrl/internal/aper"
	"github.com/amf-mrl/amf-mrl/invalid"
)

// Protocol is the application protocol that carries a list. The zero value is NGAP.
type Protocol uint8

// NGAP and XnAP carry a [MobilityRestrictionList]; S1AP and X2AP a [HandoverRestrictionList].
const (
	NGAP Protocol = iota // TS 38.413
	XnAP                 // TS 38.423
	S1AP                 // TS 36.413
	X2AP                 // TS 36.423
)

var protocolNames = [...]string{NGAP: "ngap", XnAP: "xnap", S1AP: "s1ap", X2AP: "x2ap"}

// ParseProtocol reads "ngap", "xnap", "s1ap" or "x2ap", in either case.
func ParseProtocol(s string) (Protocol, error) {
	for p, name := range protocolNames {
		if strings.EqualFold(s, name) {
			return Protocol(p), nil
		}
	}
	return 0, invalid.Unknown("protocol", s, protocolNames[:])
}

// EPS reports whether p belongs to the 4G system, and so carries a [HandoverRestrictionList].
func (p Protocol) EPS() bool { return p == S1AP || p == X2AP }

// String returns the protocol's name in lower case.
func (p Protocol) String() string {
	if p > X2AP {
		return fmt.Sprintf("Protocol(%d)", uint8(p))
	}
	return protocolNames[p]
}

// MarshalText implements encoding.TextMarshaler.
func (p Protocol) MarshalText() ([]byte, error) {
	if err := p.check(); err != nil {
		return nil, err
	}
	return []byte(p.String()), nil
}

// UnmarshalText implements encoding.TextUnmarshaler.
func (p *Protocol) UnmarshalText(text []byte) error {
	parsed, err := ParseProtocol(string(text))
	if err == nil {
		*p = parsed
	}
	return err
}

func (p Protocol) check() error {
	if p > X2AP {
		return invalid.At("", "%s is none of ngap, xnap, s1ap and x2ap", p)
	}
	return nil
}

// listIDs holds the id of the list's protocol IE in each protocol.
var listIDs = [...]uint16{NGAP: 36, XnAP: 25, S1AP: 41, X2AP: 240}

// AppendProtocolIE appends an encoded list as a whole protocol IE, ready for a message's
// container: the id that p gives the list, criticality ignore, the length and value.
// From 16384 octets the value is fragmented. value must not lie in dst's spare capacity, and p
// must be one of the four protocols.
func AppendProtocolIE(dst, value []byte, p Protocol) []byte {
	w := aper.NewWriter(dst)
	w.Uint24(uint32(listIDs[p])<<8 | uint32(ignore)<<6)
	m := w.Open()
	copy(w.Extend(len(value)), value)
	w.Close(m)
	return w.Bytes()
}
