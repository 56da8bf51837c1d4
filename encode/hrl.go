package encode

import (
	"fmt"
	"strings"

	"github.com/amf-mrl/amf-mrl/ident"
	"github.com/amf-mrl/amf-mrl/invalid"
)

// HandoverRestrictionList is the IE of TS 36.413 9.2.1.22 and TS 36.423 9.2.3.
// An empty slice and an unset PLMN each mean that the field is absent.
type HandoverRestrictionList struct {
	ServingPLMN        ident.PLMN
	EquivalentPLMNs    []ident.PLMN
	ForbiddenTAs       []ForbiddenTA
	ForbiddenLAs       []ForbiddenLA
	ForbiddenInterRATs InterRATs

	NRSecondaryRestricted bool
	UnlicensedRestricted  bool
	NRIn5GSRestricted     bool
	CNTypeRestrictions    []CNTypeRestriction
	LastNGRANPLMN         ident.PLMN
	RATRestrictions       []EPSRATRestriction
}

// ForbiddenTA names the tracking areas of one PLMN that the UE may not enter.
type ForbiddenTA struct {
	PLMN ident.PLMN
	TACs []ident.EPSTAC
}

// ForbiddenLA names the location areas of one PLMN that the UE may not enter.
type ForbiddenLA struct {
	PLMN ident.PLMN
	LACs []ident.LAC
}

// EPSRATRestriction names the satellite RATs that are barred in one PLMN. Under [DraftRedCap]
// it names RedCap in place of the NR ones.
type EPSRATRestriction struct {
	PLMN       ident.PLMN
	Restricted ident.RATSet
}

// InterRATs names the older radio systems that the UE may not be handed over to.
type InterRATs uint8

// The values of Forbidden inter RATs, in the order of the ASN.1. InterRATsNone leaves the field out.
const (
	InterRATsNone InterRATs = iota
	InterRATsAll
	InterRATsGERAN
	InterRATsUTRAN
	InterRATsCDMA2000
	InterRATsGERANAndUTRAN
	InterRATsCDMA2000AndUTRAN
	InterRATs5GNR // only under Draft5GNR
)

var interRATsNames = [...]string{"", "ALL", "GERAN", "UTRAN", "CDMA2000", "GERAN_AND_UTRAN", "CDMA2000_AND_UTRAN", "5G_NR"}

// lastInterRATs returns the highest value that may be sent.
func (d Draft) lastInterRATs() InterRATs {
	if d == Draft5GNR {
		return InterRATs5GNR
	}
	return InterRATsCDMA2000AndUTRAN
}

// String returns the name that the JSON form uses; that of InterRATsNone is empty.
func (r InterRATs) String() string {
	if int(r) >= len(interRATsNames) {
		return fmt.Sprintf("InterRATs(%d)", uint8(r))
	}
	return interRATsNames[r]
}

// MarshalText implements encoding.TextMarshaler.
func (r InterRATs) MarshalText() ([]byte, error) { return []byte(r.String()), nil }

// UnmarshalText reads a name in either case. InterRATsNone has no name: the field is left out.
func (r *InterRATs) UnmarshalText(text []byte) error {
	names := interRATsNames[InterRATsAll:]
	for i, name := range names {
		if strings.EqualFold(string(text), name) {
			*r = InterRATsAll + InterRATs(i)
			return nil
		}
	}
	return invalid.Unknown("set of RATs", string(text), names)
}
