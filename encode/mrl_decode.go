package encode

import (
	"encoding/binary"

	"github.com/amf-mrl/amf-mrl/ident"
)

func (d *decoder) mobilityList() *MobilityRestrictionList {
	l := new(MobilityRestrictionList)
	s := d.begin(4)
	d.at("/servingPlmn", whole, "")
	l.ServingPLMN = d.plmn()
	if s.optional&0b1000 != 0 {
		l.EquivalentPLMNs = d.equivalents()
	}
	if s.optional&0b0100 != 0 {
		l.RATRestrictions = d.ratRestrictions()
	}
	if s.optional&0b0010 != 0 {
		l.ForbiddenAreas = d.forbiddenAreas()
	}
	if s.optional&0b0001 != 0 {
		l.ServiceAreas = d.serviceAreas()
	}
	known := []extension{extLastEUTRAN, extServingCN, extEquivalentCN, extNPN}
	if d.format.Draft == DraftCNTypeList {
		known = []extension{extLastEUTRAN, extDraftCN, extNPN}
	}
	d.endWith(s, known, func(x extension) {
		switch x {
		case extLastEUTRAN:
			d.at("/lastEutranPlmn", whole, "")
			l.LastEUTRANPLMN = d.plmn()
		case extServingCN:
			l.ServingEPCForbidden = d.flag("/servingEpcForbidden")
		case extEquivalentCN:
			l.CNTypeRestrictions = d.coreTypes(maxEquivalents)
		case extDraftCN:
			l.CNTypeRestrictions = d.coreTypes(maxNetworks)
		case extNPN:
			d.npn(l)
		}
	})
	return l
}

func (d *decoder) ratRestrictions() []RATRestriction {
	const part = "/ratRestrictions"
	items := make([]RATRestriction, d.count(part, maxNetworks))
	var extended []ExtendedRATRestriction // one allocation for all items
	onItem, onExtended := []extension{extExtendedRAT}, []extension(nil)
	if d.format.Draft == DraftAdditionalRAT {
		onItem, onExtended = []extension{extExtendedRAT, extDraftRAT}, []extension{extDraftRAT}
	}
	for i := range items {
		s, plmn := d.item(part, i, 0)
		items[i] = RATRestriction{PLMN: plmn, Restricted: d.bitmap("/restricted", basicBitmap)}
		d.endWith(s, onItem, func(x extension) {
			if x == extDraftRAT {
				items[i].Additional = d.bitmap("/additional", additionalBitmap)
				return
			}
			if extended == nil {
				extended = make([]ExtendedRATRestriction, len(items))
			}
			d.in("/extended")
			inner := d.begin(0)
			extended[i].Primary = d.bitmap("/extended/primary", d.format.Draft.primaryBitmap())
			extended[i].Secondary = d.bitmap("/extended/secondary", secondaryBitmap)
			d.endWith(inner, onExtended, func(extension) {
				extended[i].Additional = d.bitmap("/extended/additional", additionalBitmap)
			})
			items[i].Extended = &extended[i]
		})
	}
	return items
}

func (d *decoder) forbiddenAreas() []ForbiddenArea {
	const part = "/forbiddenAreas"
	areas := make([]ForbiddenArea, d.count(part, maxNetworks))
	for i := range areas {
		s, plmn := d.item(part, i, 0)
		d.in("/tacs")
		areas[i] = ForbiddenArea{plmn, d.tacList(d.size(d.Uint(2), maxForbidden))}
		d.end(s)
	}
	return areas
}

func (d *decoder) serviceAreas() []ServiceArea {
	const part = "/serviceAreas"
	areas := make([]ServiceArea, d.count(part, maxNetworks))
	for i := range areas {
		s, plmn := d.item(part, i, 2)
		areas[i].PLMN = plmn
		if s.optional&0b10 != 0 {
			d.in("/allowedTacs")
			areas[i].AllowedTACs = d.tacList(d.size(uint64(d.Bits(4)), maxServiceTACs))
		}
		if s.optional&0b01 != 0 {
			d.in("/notAllowedTacs")
			areas[i].NotAllowedTACs = d.tacList(d.size(uint64(d.Bits(4)), maxServiceTACs))
		}
		d.end(s)
	}
	return areas
}

// tacList reads n TACs. The first call makes room for as many as the rest of the input could hold.
func (d *decoder) tacList(n int) []ident.TAC {
	b := d.Octets(3 * n)
	if !d.ok() {
		return nil
	}
	if len(d.tacs) < n {
		d.tacs = make([]ident.TAC, n+d.Remaining()/3)
	}
	tacs := d.tacs[:n:n]
	d.tacs = d.tacs[n:]
	for i := range tacs {
		t := b[3*i : 3*i+3]
		tacs[i] = ident.TAC(t[0])<<16 | ident.TAC(t[1])<<8 | ident.TAC(t[2])
	}
	return tacs
}

func (d *decoder) npn(l *MobilityRestrictionList) {
	switch d.Bits(2) {
	case npnSNPN:
		l.SNPN = d.snpn()
	case npnPNINPN:
		l.PNINPN = d.pniNPN()
	case npnExtension:
		d.field(nil, 0)
	default:
		d.Failf("NPN Mobility Information has three choices, and this is a fourth")
	}
}

func (d *decoder) snpn() *SNPN {
	d.at("/snpn", whole, "")
	s := d.begin(0)
	d.in("/servingNid")
	snpn := &SNPN{ServingNID: d.nid()}
	d.endWith(s, []extension{extEquivalentSNPNs}, func(extension) {
		const part = "/snpn/equivalents"
		snpn.Equivalents = make([]EquivalentSNPN, d.count(part, maxEquivalents))
		for i := range snpn.Equivalents {
			item, plmn := d.item(part, i, 0)
			d.in("/nid")
			snpn.Equivalents[i] = EquivalentSNPN{plmn, d.nid()}
			d.end(item)
		}
	})
	return snpn
}

func (d *decoder) nid() ident.NID { return ident.NID(d.Uint(5)<<4 | uint64(d.Bits(4))) }

func (d *decoder) pniNPN() []PNINPN {
	const part = "/pniNpn"
	d.at(part, whole, "")
	outer := d.begin(0)
	items := make([]PNINPN, d.count(part, maxNetworks))
	for i := range items {
		s, plmn := d.item(part, i, 0)
		d.in("/cagOnly")
		index := d.Enum(2) // restricted, not-restricted
		if index > 1 {
			d.find(FindingUnknownValue, "value %d is unknown; it is read as CAG only, the stricter meaning", index)
		}
		d.in("/cagIds")
		b := d.Octets(4 * d.size(d.Uint(1), maxCAGs))
		ids := make([]ident.CAGID, len(b)/4)
		for j := range ids {
			ids[j] = ident.CAGID(binary.BigEndian.Uint32(b[4*j:]))
		}
		items[i] = PNINPN{PLMN: plmn, CAGOnly: index != 1, CAGIDs: ids}
		d.end(s)
	}
	d.end(outer)
	return items
}
