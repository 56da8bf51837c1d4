package encode

import (
	"slices"

	"github.com/amf-mrl/amf-mrl/ident"
	"github.com/amf-mrl/amf-mrl/invalid"
)

// Validate implements [List].
func (l *MobilityRestrictionList) Validate(f Format) error {
	if err := carries(f, false); err != nil {
		return err
	}
	var c checker
	l.check(&c, f.Draft)
	return c.err()
}

func (l *MobilityRestrictionList) check(c *checker, draft Draft) {
	var seen seenPLMNs
	equivalents := c.networks(l.ServingPLMN, l.EquivalentPLMNs)
	for i, r := range bounded(c, "/ratRestrictions", l.RATRestrictions, maxNetworks) {
		c.item(&seen, pointer{"/ratRestrictions/#/plmn", i}, r.PLMN)
		c.rats(pointer{"/ratRestrictions/#/restricted", i}, r.Restricted, basicBitmap)
		if x := r.Extended; x != nil {
			c.rats(pointer{"/ratRestrictions/#/extended/primary", i}, x.Primary, draft.primaryBitmap())
			c.rats(pointer{"/ratRestrictions/#/extended/secondary", i}, x.Secondary, secondaryBitmap)
			if x.Additional != 0 {
				c.additionalRATs(pointer{"/ratRestrictions/#/extended/additional", i}, x.Additional, draft, false)
			}
		}
		if r.Additional != 0 {
			c.additionalRATs(pointer{"/ratRestrictions/#/additional", i}, r.Additional, draft, r.Extended != nil)
		}
	}
	for i, a := range bounded(c, "/forbiddenAreas", l.ForbiddenAreas, maxNetworks) {
		c.item(&seen, pointer{"/forbiddenAreas/#/plmn", i}, a.PLMN)
		c.tacs(pointer{"/forbiddenAreas/#/tacs", i}, a.TACs, maxForbidden)
	}
	for i := range bounded(c, "/serviceAreas", l.ServiceAreas, maxNetworks) {
		a := &l.ServiceAreas[i]
		c.item(&seen, pointer{"/serviceAreas/#/plmn", i}, a.PLMN)
		if len(a.AllowedTACs) > 0 {
			c.tacs(pointer{"/serviceAreas/#/allowedTacs", i}, a.AllowedTACs, maxServiceTACs)
		}
		if len(a.NotAllowedTACs) > 0 {
			c.tacs(pointer{"/serviceAreas/#/notAllowedTacs", i}, a.NotAllowedTACs, maxServiceTACs)
		}
	}
	if !l.LastEUTRANPLMN.IsZero() {
		c.plmn(pointer{path: "/lastEutranPlmn"}, l.LastEUTRANPLMN)
	}
	if draft == DraftCNTypeList {
		l.checkCNTypeList(c, equivalents)
	} else if items := bounded(c, "/cnTypeRestrictions", l.CNTypeRestrictions, maxEquivalents); len(items) > 0 {
		c.coreTypes(items, equivalents, ident.PLMN{}, "not in equivalentPlmns (the serving PLMN has servingEpcForbidden)")
	}
	if l.SNPN != nil {
		l.SNPN.check(c)
		if len(l.PNINPN) > 0 {
			c.refuse("", invalid.Malformed, pointer{path: "/pniNpn"}, "cannot be sent with snpn: a list holds one or the other")
		}
	}
	for i, n := range bounded(c, "/pniNpn", l.PNINPN, maxNetworks) {
		c.item(&seen, pointer{"/pniNpn/#/plmn", i}, n.PLMN)
		c.size(pointer{"/pniNpn/#/cagIds", i}, len(n.CAGIDs), maxCAGs)
	}
}

func (l *MobilityRestrictionList) checkCNTypeList(c *checker, equivalents []ident.PLMN) {
	if l.ServingEPCForbidden {
		c.refuse("", invalid.Malformed, pointer{path: "/servingEpcForbidden"},
			"the draft %s has no such field; put the serving PLMN in cnTypeRestrictions", DraftCNTypeList)
	}
	items := bounded(c, "/cnTypeRestrictions", l.CNTypeRestrictions, maxNetworks)
	c.coreTypes(items, equivalents, l.ServingPLMN, "neither the serving PLMN nor in equivalentPlmns")
	for i, r := range items {
		if r.Forbidden == ident.FiveGC {
			c.refuse("", invalid.Malformed, pointer{"/cnTypeRestrictions/#/forbidden", i}, "the draft %s can only bar EPC", DraftCNTypeList)
		}
	}
}

func (c *checker) additionalRATs(at pointer, set ident.RATSet, draft Draft, besideExtended bool) {
	switch {
	case draft != DraftAdditionalRAT:
		c.refuse("", invalid.Malformed, at, "needs the draft %s; the published place for these RATs is extended/primary", DraftAdditionalRAT)
	case besideExtended:
		c.refuse(FindingMisplaced, invalid.Malformed, at, "belongs inside extended when the item has one")
	default:
		c.rats(at, set, additionalBitmap)
	}
}

func (s *SNPN) check(c *checker) {
	const part = "/snpn/equivalents"
	c.nid(pointer{path: "/snpn/servingNid"}, s.ServingNID)
	for i, e := range bounded(c, part, s.Equivalents, maxEquivalents) {
		c.plmn(pointer{part + "/#/plmn", i}, e.PLMN)
		c.nid(pointer{part + "/#/nid", i}, e.NID)
		if first := slices.Index(s.Equivalents[:i], e); first >= 0 {
			c.refuse(FindingDuplicatePLMN, invalid.Malformed, pointer{part + "/#", i},
				"%s-%s is item %d already; an SNPN may be listed once", e.PLMN, e.NID, first)
		}
	}
}

// Validate implements [List].
func (l *HandoverRestrictionList) Validate(f Format) error {
	if err := carries(f, true); err != nil {
		return err
	}
	var c checker
	l.check(&c, f.Draft)
	return c.err()
}

func (l *HandoverRestrictionList) check(c *checker, draft Draft) {
	var seen seenPLMNs
	equivalents := c.networks(l.ServingPLMN, l.EquivalentPLMNs)
	for i, a := range bounded(c, "/forbiddenTas", l.ForbiddenTAs, maxNetworks) {
		c.item(&seen, pointer{"/forbiddenTas/#/plmn", i}, a.PLMN)
		c.size(pointer{"/forbiddenTas/#/tacs", i}, len(a.TACs), maxForbidden)
	}
	for i, a := range bounded(c, "/forbiddenLas", l.ForbiddenLAs, maxNetworks) {
		c.item(&seen, pointer{"/forbiddenLas/#/plmn", i}, a.PLMN)
		c.size(pointer{"/forbiddenLas/#/lacs", i}, len(a.LACs), maxForbidden)
	}
	switch last := draft.lastInterRATs(); {
	case l.ForbiddenInterRATs <= last:
	case l.ForbiddenInterRATs == InterRATs5GNR:
		c.refuse("", invalid.Malformed, pointer{path: "/forbiddenInterRats"}, "%s needs x2ap and the draft %s", InterRATs5GNR, Draft5GNR)
	default:
		c.refuse("", invalid.Malformed, pointer{path: "/forbiddenInterRats"},
			"%s is none of %v", l.ForbiddenInterRATs, interRATsNames[InterRATsAll:last+1])
	}
	if items := bounded(c, "/cnTypeRestrictions", l.CNTypeRestrictions, maxNetworks); len(items) > 0 {
		c.coreTypes(items, equivalents, l.ServingPLMN, "neither the serving PLMN nor in equivalentPlmns")
	}
	if !l.LastNGRANPLMN.IsZero() {
		c.plmn(pointer{path: "/lastNgRanPlmn"}, l.LastNGRANPLMN)
	}
	for i, r := range bounded(c, "/ratRestrictions", l.RATRestrictions, maxNetworks) {
		c.item(&seen, pointer{"/ratRestrictions/#/plmn", i}, r.PLMN)
		c.rats(pointer{"/ratRestrictions/#/restricted", i}, r.Restricted, draft.epsBitmap())
	}
}
