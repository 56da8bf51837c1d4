package encode

import "encoding/binary"

func (d *decoder) handoverList() *HandoverRestrictionList {
	l := new(HandoverRestrictionList)
	s := d.begin(4)
	d.at("/servingPlmn", whole, "")
	l.ServingPLMN = d.plmn()
	if s.optional&0b1000 != 0 {
		l.EquivalentPLMNs = d.equivalents()
	}
	if s.optional&0b0100 != 0 {
		l.ForbiddenTAs = make([]ForbiddenTA, d.count("/forbiddenTas", maxNetworks))
		for i := range l.ForbiddenTAs {
			item, plmn := d.item("/forbiddenTas", i, 0)
			l.ForbiddenTAs[i].PLMN = plmn
			readAreaCodes(d, "/tacs", &l.ForbiddenTAs[i].TACs)
			d.end(item)
		}
	}
	if s.optional&0b0010 != 0 {
		l.ForbiddenLAs = make([]ForbiddenLA, d.count("/forbiddenLas", maxNetworks))
		for i := range l.ForbiddenLAs {
			item, plmn := d.item("/forbiddenLas", i, 0)
			l.ForbiddenLAs[i].PLMN = plmn
			readAreaCodes(d, "/lacs", &l.ForbiddenLAs[i].LACs)
			d.end(item)
		}
	}
	if s.optional&0b0001 != 0 {
		l.ForbiddenInterRATs = d.interRATs()
	}
	d.endWith(s, []extension{extNRSecondary, extUnlicensed, extEPSCN, extNRIn5GS, extLastNGRAN, extEPSRAT}, func(x extension) {
		switch x {
		case extNRSecondary:
			l.NRSecondaryRestricted = d.flag("/nrSecondaryRestricted")
		case extUnlicensed:
			l.UnlicensedRestricted = d.flag("/unlicensedRestricted")
		case extEPSCN:
			l.CNTypeRestrictions = d.coreTypes(maxNetworks)
		case extNRIn5GS:
			l.NRIn5GSRestricted = d.flag("/nrIn5gsRestricted")
		case extLastNGRAN:
			d.at("/lastNgRanPlmn", whole, "")
			l.LastNGRANPLMN = d.plmn()
		case extEPSRAT:
			l.RATRestrictions = d.epsRATRestrictions()
		}
	})
	return l
}

// readAreaCodes reads a list of two-octet TACs or LACs.
func readAreaCodes[T ~uint16](d *decoder, field string, into *[]T) {
	d.in(field)
	b := d.Octets(2 * d.size(d.Uint(2), maxForbidden))
	codes := make([]T, len(b)/2)
	for i := range codes {
		codes[i] = T(binary.BigEndian.Uint16(b[2*i:]))
	}
	*into = codes
}

func (d *decoder) interRATs() InterRATs {
	d.at("/forbiddenInterRats", whole, "")
	index := d.Enum(interRATsRoots)
	if index > int(d.format.Draft.lastInterRATs()-InterRATsAll) {
		d.find(FindingUnknownValue, "value %d is unknown; the field is left out", index)
		return InterRATsNone
	}
	return InterRATsAll + InterRATs(index)
}

func (d *decoder) epsRATRestrictions() []EPSRATRestriction {
	const part = "/ratRestrictions"
	items := make([]EPSRATRestriction, d.count(part, maxNetworks))
	for i := range items {
		s, plmn := d.item(part, i, 0)
		items[i] = EPSRATRestriction{plmn, d.bitmap("/restricted", d.format.Draft.epsBitmap())}
		d.end(s)
	}
	return items
}
