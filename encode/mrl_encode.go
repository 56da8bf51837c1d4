package encode

import (
	"github.com/amf-mrl/amf-mrl/ident"
	"github.com/amf-mrl/amf-mrl/internal/aper"
)

// Append implements [List]. It allocates only to grow dst.
func (l *MobilityRestrictionList) Append(dst []byte, f Format) ([]byte, error) {
	if err := l.Validate(f); err != nil {
		return dst, err
	}
	e := encoder{Writer: aper.NewWriter(dst), format: f}
	e.mobilityList(l)
	return e.Bytes(), nil
}

func (e *encoder) mobilityList(l *MobilityRestrictionList) {
	present := extLastEUTRAN.when(!l.LastEUTRANPLMN.IsZero()) |
		extServingCN.when(l.ServingEPCForbidden) |
		extEquivalentCN.when(len(l.CNTypeRestrictions) > 0) |
		extNPN.when(l.SNPN != nil || len(l.PNINPN) > 0)

	e.Bits(bit(len(l.EquivalentPLMNs) > 0)<<4|bit(len(l.RATRestrictions) > 0)<<3|
		bit(len(l.ForbiddenAreas) > 0)<<2|bit(len(l.ServiceAreas) > 0)<<1|bit(present != 0), 6)
	e.Uint24(l.ServingPLMN.RAN())
	e.equivalents(l.EquivalentPLMNs)
	e.ratRestrictions(l.RATRestrictions)
	e.forbiddenAreas(l.ForbiddenAreas)
	e.serviceAreas(l.ServiceAreas)
	if present == 0 {
		return
	}

	e.container(present.size())
	if present.has(extLastEUTRAN) {
		e.plmnField(extLastEUTRAN, l.LastEUTRANPLMN)
	}
	if present.has(extServingCN) {
		e.flagField(extServingCN)
	}
	if present.has(extEquivalentCN) {
		x := extEquivalentCN
		if e.format.Draft == DraftCNTypeList {
			x = extDraftCN
		}
		e.coreTypesField(x, l.CNTypeRestrictions)
	}
	if present.has(extNPN) {
		m := e.field(extNPN)
		if l.SNPN != nil {
			e.snpn(l.SNPN)
		} else {
			e.pniNPN(l.PNINPN)
		}
		e.Close(m)
	}
}

func (e *encoder) ratRestrictions(items []RATRestriction) {
	if len(items) == 0 {
		return
	}
	e.count(len(items))
	for _, r := range items {
		e.Bits(bit(r.Extended != nil || r.Additional != 0), 2)
		e.Uint24(r.PLMN.RAN())
		e.bitmap(basicBitmap, r.Restricted)
		if r.Extended != nil {
			e.container(1)
			m := e.field(extExtendedRAT)
			e.Bits(bit(r.Extended.Additional != 0), 2)
			e.bitmap(primaryBitmap, r.Extended.Primary)
			e.bitmap(secondaryBitmap, r.Extended.Secondary)
			if r.Extended.Additional != 0 {
				e.additionalRATs(r.Extended.Additional)
			}
			e.Close(m)
		} else if r.Additional != 0 {
			e.additionalRATs(r.Additional)
		}
	}
}

// additionalRATs writes a container that holds the extension of DraftAdditionalRAT.
func (e *encoder) additionalRATs(set ident.RATSet) {
	e.container(1)
	m := e.field(extDraftRAT)
	e.bitmap(additionalBitmap, set)
	e.Close(m)
}

func (e *encoder) forbiddenAreas(areas []ForbiddenArea) {
	if len(areas) == 0 {
		return
	}
	e.count(len(areas))
	for _, a := range areas {
		e.item(a.PLMN)
		e.Uint16(uint16(len(a.TACs) - 1))
		aper.PutUint24s(&e.Writer, a.TACs)
	}
}

func (e *encoder) serviceAreas(areas []ServiceArea) {
	if len(areas) == 0 {
		return
	}
	e.count(len(areas))
	for i := range areas {
		a := &areas[i]
		e.Bits(bit(len(a.AllowedTACs) > 0)<<2|bit(len(a.NotAllowedTACs) > 0)<<1, 4)
		e.Uint24(a.PLMN.RAN())
		e.serviceTACs(a.AllowedTACs)
		e.serviceTACs(a.NotAllowedTACs)
	}
}

func (e *encoder) serviceTACs(tacs []ident.TAC) {
	if len(tacs) > 0 {
		e.count(len(tacs))
		aper.PutUint24s(&e.Writer, tacs)
	}
}

func (e *encoder) snpn(s *SNPN) {
	e.Bits(npnSNPN, 2)
	e.Bits(bit(len(s.Equivalents) > 0), 2)
	e.nid(s.ServingNID)
	if len(s.Equivalents) == 0 {
		return
	}
	e.container(1)
	m := e.field(extEquivalentSNPNs)
	e.count(len(s.Equivalents))
	for _, n := range s.Equivalents {
		e.item(n.PLMN)
		e.nid(n.NID)
	}
	e.Close(m)
}

// nid writes 44 bits: they start on an octet, and what follows shares their last one.
func (e *encoder) nid(nid ident.NID) {
	e.Uint24(uint32(nid >> 20))
	e.Uint16(uint16(nid >> 4))
	e.Bits(uint8(nid&0xF), 4)
}

func (e *encoder) pniNPN(items []PNINPN) {
	e.Bits(npnPNINPN, 2)
	e.Zeros(2)
	e.count(len(items))
	for _, n := range items {
		e.item(n.PLMN)
		e.Enum(bit(!n.CAGOnly), 2) // restricted, not-restricted
		e.Uint8(uint8(len(n.CAGIDs) - 1))
		aper.PutUint32s(&e.Writer, n.CAGIDs)
	}
}
