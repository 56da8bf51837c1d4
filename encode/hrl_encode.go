package encode

import "github.com/amf-mrl/amf-mrl/internal/aper"

// Append implements [List]. It allocates only to grow dst.
func (l *HandoverRestrictionList) Append(dst []byte, f Format) ([]byte, error) {
	if err := l.Validate(f); err != nil {
		return dst, err
	}
	e := encoder{Writer: aper.NewWriter(dst), format: f}
	e.handoverList(l)
	return e.Bytes(), nil
}

func (e *encoder) handoverList(l *HandoverRestrictionList) {
	present := extNRSecondary.when(l.NRSecondaryRestricted) |
		extUnlicensed.when(l.UnlicensedRestricted) |
		extEPSCN.when(len(l.CNTypeRestrictions) > 0) |
		extNRIn5GS.when(l.NRIn5GSRestricted) |
		extLastNGRAN.when(!l.LastNGRANPLMN.IsZero()) |
		extEPSRAT.when(len(l.RATRestrictions) > 0)

	e.Bits(bit(len(l.EquivalentPLMNs) > 0)<<4|bit(len(l.ForbiddenTAs) > 0)<<3|
		bit(len(l.ForbiddenLAs) > 0)<<2|bit(l.ForbiddenInterRATs != InterRATsNone)<<1|bit(present != 0), 6)
	e.Uint24(l.ServingPLMN.RAN())
	e.equivalents(l.EquivalentPLMNs)
	if len(l.ForbiddenTAs) > 0 {
		e.count(len(l.ForbiddenTAs))
		for _, a := range l.ForbiddenTAs {
			e.item(a.PLMN)
			e.Uint16(uint16(len(a.TACs) - 1))
			aper.PutUint16s(&e.Writer, a.TACs)
		}
	}
	if len(l.ForbiddenLAs) > 0 {
		e.count(len(l.ForbiddenLAs))
		for _, a := range l.ForbiddenLAs {
			e.item(a.PLMN)
			e.Uint16(uint16(len(a.LACs) - 1))
			aper.PutUint16s(&e.Writer, a.LACs)
		}
	}
	if l.ForbiddenInterRATs != InterRATsNone {
		e.Enum(uint8(l.ForbiddenInterRATs-InterRATsAll), interRATsRoots)
	}
	if present != 0 {
		e.handoverExtensions(l, present)
	}
}

// handoverExtensions keeps the order of each protocol's ASN.1; they differ in one field.
func (e *encoder) handoverExtensions(l *HandoverRestrictionList, present extensionSet) {
	e.container(present.size())
	if present.has(extNRSecondary) {
		e.flagField(extNRSecondary)
	}
	if present.has(extUnlicensed) && e.format.Protocol == S1AP {
		e.flagField(extUnlicensed)
	}
	if present.has(extEPSCN) {
		e.coreTypesField(extEPSCN, l.CNTypeRestrictions)
	}
	if present.has(extNRIn5GS) {
		e.flagField(extNRIn5GS)
	}
	if present.has(extLastNGRAN) {
		e.plmnField(extLastNGRAN, l.LastNGRANPLMN)
	}
	if present.has(extUnlicensed) && e.format.Protocol == X2AP {
		e.flagField(extUnlicensed)
	}
	if present.has(extEPSRAT) {
		m := e.field(extEPSRAT)
		e.count(len(l.RATRestrictions))
		for _, r := range l.RATRestrictions {
			e.item(r.PLMN)
			e.bitmap(e.format.Draft.epsBitmap(), r.Restricted)
		}
		e.Close(m)
	}
}
