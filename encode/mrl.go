package encode

import "github.com/amf-mrl/amf-mrl/ident"

// MobilityRestrictionList is the IE of TS 38.413 9.3.1.85 and TS 38.423 9.2.3.53.
// An empty slice, a nil pointer and an unset PLMN each mean that the field is absent.
type MobilityRestrictionList struct {
	ServingPLMN     ident.PLMN
	EquivalentPLMNs []ident.PLMN
	RATRestrictions []RATRestriction
	ForbiddenAreas  []ForbiddenArea
	ServiceAreas    []ServiceArea

	LastEUTRANPLMN      ident.PLMN
	ServingEPCForbidden bool
	CNTypeRestrictions  []CNTypeRestriction // for equivalent PLMNs; under DraftCNTypeList, the serving one too

	// SNPN and PNINPN are the two arms of one CHOICE: at most one may be set.
	SNPN   *SNPN
	PNINPN []PNINPN
}

// RATRestriction names the RATs that are barred in one PLMN.
type RATRestriction struct {
	PLMN       ident.PLMN
	Restricted ident.RATSet
	Extended   *ExtendedRATRestriction // when set, a RAN that knows it ignores Restricted

	// Additional holds the E-UTRA satellite RATs under [DraftAdditionalRAT], unless Extended is set.
	Additional ident.RATSet
}

// ExtendedRATRestriction bars RATs by their role in dual connectivity (TS 38.413 9.3.1.126).
type ExtendedRATRestriction struct {
	Primary, Secondary ident.RATSet

	// Additional holds the E-UTRA satellite RATs under [DraftAdditionalRAT], in place of Primary.
	Additional ident.RATSet
}

// ForbiddenArea names the tracking areas of one PLMN that the UE may not enter.
type ForbiddenArea struct {
	PLMN ident.PLMN
	TACs []ident.TAC
}

// ServiceArea names the tracking areas of one PLMN where the UE is, or is not, given service.
type ServiceArea struct {
	PLMN                        ident.PLMN
	AllowedTACs, NotAllowedTACs []ident.TAC
}

// CNTypeRestriction names the core that the UE may not connect to in one PLMN.
type CNTypeRestriction struct {
	PLMN      ident.PLMN
	Forbidden ident.CoreType
}

// SNPN says that the serving network is a stand-alone non-public network.
type SNPN struct {
	ServingNID  ident.NID
	Equivalents []EquivalentSNPN
}

// EquivalentSNPN is an SNPN that the UE may move to.
type EquivalentSNPN struct {
	PLMN ident.PLMN
	NID  ident.NID
}

// PNINPN names the closed access groups of one PLMN that the UE belongs to (TS 38.413 9.3.3.45).
type PNINPN struct {
	PLMN    ident.PLMN
	CAGOnly bool
	CAGIDs  []ident.CAGID
}
