package encode

import (
	"fmt"
	"slices"

	"github.com/amf-mrl/amf-mrl/ident"
	"github.com/amf-mrl/amf-mrl/invalid"
)

// checker collects what is wrong with a list. It allocates only when something is.
type checker struct {
	faults []fault
}

// fault is an error when a list is encoded, and a finding when it is decoded.
type fault struct {
	Finding
	kind invalid.Kind
}

// refuse records a fault. Those that no decoded list can have need no code.
func (c *checker) refuse(code FindingCode, kind invalid.Kind, at place, format string, args ...any) {
	c.faults = append(c.faults, fault{Finding{code, at.String(), fmt.Sprintf(format, args...)}, kind})
}

func (c *checker) err() error {
	var params invalid.Params
	for _, f := range c.faults {
		params.AddKind(f.kind, f.Path, "%s", f.Detail)
	}
	return params.Err()
}

// bounded checks the size of an optional list, and returns the items that are within the limit:
// looking at no more keeps the cost of a huge list small.
func bounded[T any](c *checker, part string, items []T, limit int) []T {
	if len(items) > limit {
		c.badSize(place{part, whole, ""}, int64(len(items)), limit)
		return items[:limit]
	}
	return items
}

// size checks a list that must not be empty.
func (c *checker) size(at place, n, limit int) {
	if n < 1 || n > limit {
		c.badSize(at, int64(n), limit)
	}
}

func (c *checker) badSize(at place, n int64, limit int) {
	c.refuse("", invalid.Limit, at, "has %d items; the limit is 1 to %d", n, limit)
}

func (c *checker) plmn(at place, p ident.PLMN) {
	if !p.Valid() {
		c.badPLMN(at, p)
	}
}

func (c *checker) badPLMN(at place, p ident.PLMN) {
	if p.IsZero() {
		c.refuse("", invalid.Malformed, at, "a PLMN is required")
		return
	}
	c.refuse(FindingInvalidPLMN, invalid.Malformed, at, "the octets %06x are no PLMN: its digits must be decimal", p.RAN())
}

// seenPLMNs holds the PLMN of each item of the part that is being checked.
type seenPLMNs [maxNetworks]ident.PLMN

// item checks the PLMN of one item: valid, and not that of an earlier item.
func (c *checker) item(seen *seenPLMNs, at place, p ident.PLMN) {
	seen[at.index] = p
	if !p.Valid() {
		c.badPLMN(at, p)
	}
	if first := slices.Index(seen[:at.index], p); first >= 0 && !p.IsZero() {
		c.refuse(FindingDuplicatePLMN, invalid.Malformed, at, "%s is item %d already; a PLMN may be listed once", p, first)
	}
}

func (c *checker) networks(serving ident.PLMN, equivalents []ident.PLMN) []ident.PLMN {
	var seen seenPLMNs
	c.plmn(place{"/servingPlmn", whole, ""}, serving)
	equivalents = bounded(c, "/equivalentPlmns", equivalents, maxEquivalents)
	for i, p := range equivalents {
		c.item(&seen, place{"/equivalentPlmns", i, ""}, p)
	}
	return equivalents
}

func (c *checker) rats(at place, set ident.RATSet, m *bitmap) {
	if set&^m.known != 0 {
		c.badRATs(at, set, m)
	}
}

func (c *checker) badRATs(at place, set ident.RATSet, m *bitmap) {
	for rat := range members(set &^ m.known) {
		c.refuse("", invalid.Malformed, at, "%s has no bit in the %s bitmap, which holds %s", rat, m.name, m.names())
	}
}

// tacs checks a list of TACs that is not empty, and names the first that is too wide.
func (c *checker) tacs(at place, tacs []ident.TAC, limit int) {
	c.size(at, len(tacs), limit)
	var all ident.TAC
	rest := tacs
	for ; len(rest) >= 8; rest = rest[8:] {
		all |= rest[0] | rest[1] | rest[2] | rest[3] | rest[4] | rest[5] | rest[6] | rest[7]
	}
	for _, tac := range rest {
		all |= tac
	}
	if all > ident.MaxTAC {
		i := slices.IndexFunc(tacs, func(tac ident.TAC) bool { return tac > ident.MaxTAC })
		at.field = fmt.Sprintf("%s/%d", at.field, i)
		c.refuse("", invalid.Malformed, at, "%X is wider than a TAC's 24 bits; the limit is FFFFFF", uint32(tacs[i]))
	}
}

func (c *checker) nid(at place, nid ident.NID) {
	if nid > maxNID {
		c.refuse("", invalid.Malformed, at, "%X is wider than a NID's 44 bits; the limit is FFFFFFFFFFF", uint64(nid))
	}
}

// coreTypes checks the items, each of which must be for an equivalent PLMN or for also.
func (c *checker) coreTypes(items []CNTypeRestriction, equivalents []ident.PLMN, also ident.PLMN, otherwise string) {
	const part = "/cnTypeRestrictions"
	var seen seenPLMNs
	for i, r := range items {
		c.item(&seen, place{part, i, "/plmn"}, r.PLMN)
		if !r.PLMN.IsZero() && r.PLMN != also && !slices.Contains(equivalents, r.PLMN) {
			c.refuse(FindingUnlistedPLMN, invalid.Malformed, place{part, i, "/plmn"}, "%s is %s", r.PLMN, otherwise)
		}
		if r.Forbidden != ident.EPC && r.Forbidden != ident.FiveGC {
			c.refuse("", invalid.Malformed, place{part, i, "/forbidden"}, "must be EPC or 5GC, not %q", r.Forbidden)
		}
	}
}

// carries checks that f's protocol has this kind of list.
func carries(f Format, eps bool) error {
	if err := f.Protocol.check(); err != nil {
		return err
	}
	switch {
	case f.Protocol.EPS() == eps:
		return nil
	case eps:
		return invalid.At("", "%s carries a Mobility Restriction List; a Handover Restriction List needs s1ap or x2ap", f.Protocol)
	default:
		return invalid.At("", "%s carries a Handover Restriction List; a Mobility Restriction List needs ngap or xnap", f.Protocol)
	}
}

// Validate implements [List].
func (l *MobilityRestrictionList) Validate(f Format) error {
	if err := carries(f, false); err != nil {
		return err
	}
	var c checker
	l.check(&c)
	return c.err()
}

func (l *MobilityRestrictionList) check(c *checker) {
	var seen seenPLMNs
	equivalents := c.networks(l.ServingPLMN, l.EquivalentPLMNs)
	for i, r := range bounded(c, "/ratRestrictions", l.RATRestrictions, maxNetworks) {
		c.item(&seen, place{"/ratRestrictions", i, "/plmn"}, r.PLMN)
		c.rats(place{"/ratRestrictions", i, "/restricted"}, r.Restricted, basicBitmap)
		if x := r.Extended; x != nil {
			c.rats(place{"/ratRestrictions", i, "/extended/primary"}, x.Primary, primaryBitmap)
			c.rats(place{"/ratRestrictions", i, "/extended/secondary"}, x.Secondary, secondaryBitmap)
		}
	}
	for i, a := range bounded(c, "/forbiddenAreas", l.ForbiddenAreas, maxNetworks) {
		c.item(&seen, place{"/forbiddenAreas", i, "/plmn"}, a.PLMN)
		c.tacs(place{"/forbiddenAreas", i, "/tacs"}, a.TACs, maxForbidden)
	}
	for i := range bounded(c, "/serviceAreas", l.ServiceAreas, maxNetworks) {
		a := &l.ServiceAreas[i]
		c.item(&seen, place{"/serviceAreas", i, "/plmn"}, a.PLMN)
		if len(a.AllowedTACs) > 0 {
			c.tacs(place{"/serviceAreas", i, "/allowedTacs"}, a.AllowedTACs, maxServiceTACs)
		}
		if len(a.NotAllowedTACs) > 0 {
			c.tacs(place{"/serviceAreas", i, "/notAllowedTacs"}, a.NotAllowedTACs, maxServiceTACs)
		}
	}
	if !l.LastEUTRANPLMN.IsZero() {
		c.plmn(place{"/lastEutranPlmn", whole, ""}, l.LastEUTRANPLMN)
	}
	if items := bounded(c, "/cnTypeRestrictions", l.CNTypeRestrictions, maxEquivalents); len(items) > 0 {
		c.coreTypes(items, equivalents, ident.PLMN{}, "not in equivalentPlmns (the serving PLMN has servingEpcForbidden)")
	}
	if l.SNPN != nil {
		l.SNPN.check(c)
		if len(l.PNINPN) > 0 {
			c.refuse("", invalid.Malformed, place{"/pniNpn", whole, ""}, "cannot be sent with snpn: a list holds one or the other")
		}
	}
	for i, n := range bounded(c, "/pniNpn", l.PNINPN, maxNetworks) {
		c.item(&seen, place{"/pniNpn", i, "/plmn"}, n.PLMN)
		c.size(place{"/pniNpn", i, "/cagIds"}, len(n.CAGIDs), maxCAGs)
	}
}

func (s *SNPN) check(c *checker) {
	const part = "/snpn/equivalents"
	c.nid(place{"/snpn/servingNid", whole, ""}, s.ServingNID)
	for i, e := range bounded(c, part, s.Equivalents, maxEquivalents) {
		c.plmn(place{part, i, "/plmn"}, e.PLMN)
		c.nid(place{part, i, "/nid"}, e.NID)
		if first := slices.Index(s.Equivalents[:i], e); first >= 0 {
			c.refuse(FindingDuplicatePLMN, invalid.Malformed, place{part, i, ""},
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
	l.check(&c)
	return c.err()
}

func (l *HandoverRestrictionList) check(c *checker) {
	var seen seenPLMNs
	equivalents := c.networks(l.ServingPLMN, l.EquivalentPLMNs)
	for i, a := range bounded(c, "/forbiddenTas", l.ForbiddenTAs, maxNetworks) {
		c.item(&seen, place{"/forbiddenTas", i, "/plmn"}, a.PLMN)
		c.size(place{"/forbiddenTas", i, "/tacs"}, len(a.TACs), maxForbidden)
	}
	for i, a := range bounded(c, "/forbiddenLas", l.ForbiddenLAs, maxNetworks) {
		c.item(&seen, place{"/forbiddenLas", i, "/plmn"}, a.PLMN)
		c.size(place{"/forbiddenLas", i, "/lacs"}, len(a.LACs), maxForbidden)
	}
	if l.ForbiddenInterRATs > InterRATsCDMA2000AndUTRAN {
		c.refuse("", invalid.Malformed, place{"/forbiddenInterRats", whole, ""},
			"%s is none of %v", l.ForbiddenInterRATs, interRATsNames[InterRATsAll:])
	}
	if items := bounded(c, "/cnTypeRestrictions", l.CNTypeRestrictions, maxNetworks); len(items) > 0 {
		c.coreTypes(items, equivalents, l.ServingPLMN, "neither the serving PLMN nor in equivalentPlmns")
	}
	if !l.LastNGRANPLMN.IsZero() {
		c.plmn(place{"/lastNgRanPlmn", whole, ""}, l.LastNGRANPLMN)
	}
	for i, r := range bounded(c, "/ratRestrictions", l.RATRestrictions, maxNetworks) {
		c.item(&seen, place{"/ratRestrictions", i, "/plmn"}, r.PLMN)
		c.rats(place{"/ratRestrictions", i, "/restricted"}, r.Restricted, epsBitmap)
	}
}
