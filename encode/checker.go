package encode

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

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

// pointer is a JSON pointer with # in place of an item's index. Its text is built only for a
// fault, and it is small enough to travel in registers.
type pointer struct {
	path  string
	index int
}

func (p pointer) String() string { return strings.Replace(p.path, "#", strconv.Itoa(p.index), 1) }

// refuse records a fault. Those that no decoded list can have need no code.
func (c *checker) refuse(code FindingCode, kind invalid.Kind, at pointer, format string, args ...any) {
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
		c.badSize(pointer{path: part}, int64(len(items)), limit)
		return items[:limit]
	}
	return items
}

// size checks a list that must not be empty.
func (c *checker) size(at pointer, n, limit int) {
	if n < 1 || n > limit {
		c.badSize(at, int64(n), limit)
	}
}

func (c *checker) badSize(at pointer, n int64, limit int) {
	c.refuse("", invalid.Limit, at, "has %d items; the limit is 1 to %d", n, limit)
}

func (c *checker) plmn(at pointer, p ident.PLMN) {
	if !p.Valid() {
		c.badPLMN(at, p)
	}
}

func (c *checker) badPLMN(at pointer, p ident.PLMN) {
	if p.IsZero() {
		c.refuse("", invalid.Malformed, at, "a PLMN is required")
		return
	}
	c.refuse(FindingInvalidPLMN, invalid.Malformed, at, "the octets %06x are no PLMN: its digits must be decimal", p.RAN())
}

// seenPLMNs holds the PLMN of each item of the part that is being checked.
type seenPLMNs [maxNetworks]ident.PLMN

// item checks the PLMN of one item: valid, and not that of an earlier item.
func (c *checker) item(seen *seenPLMNs, at pointer, p ident.PLMN) {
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
	c.plmn(pointer{path: "/servingPlmn"}, serving)
	equivalents = bounded(c, "/equivalentPlmns", equivalents, maxEquivalents)
	for i, p := range equivalents {
		c.item(&seen, pointer{"/equivalentPlmns/#", i}, p)
	}
	return equivalents
}

func (c *checker) rats(at pointer, set ident.RATSet, m *bitmap) {
	if set&^m.known != 0 {
		c.badRATs(at, set, m)
	}
}

func (c *checker) badRATs(at pointer, set ident.RATSet, m *bitmap) {
	for rat := range members(set &^ m.known) {
		c.refuse("", invalid.Malformed, at, "%s has no bit in the %s bitmap, which holds %s", rat, m.name, m.names())
	}
}

// tacs checks a list of TACs that is not empty, and names the first that is too wide.
func (c *checker) tacs(at pointer, tacs []ident.TAC, limit int) {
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
		at.path += "/" + strconv.Itoa(i)
		c.refuse("", invalid.Malformed, at, "%X is wider than a TAC's 24 bits; the limit is FFFFFF", uint32(tacs[i]))
	}
}

func (c *checker) nid(at pointer, nid ident.NID) {
	if nid > maxNID {
		c.refuse("", invalid.Malformed, at, "%X is wider than a NID's 44 bits; the limit is FFFFFFFFFFF", uint64(nid))
	}
}

// coreTypes checks the items, each of which must be for an equivalent PLMN or for also.
func (c *checker) coreTypes(items []CNTypeRestriction, equivalents []ident.PLMN, also ident.PLMN, otherwise string) {
	const part = "/cnTypeRestrictions"
	var seen seenPLMNs
	for i, r := range items {
		c.item(&seen, pointer{part + "/#/plmn", i}, r.PLMN)
		if !r.PLMN.IsZero() && r.PLMN != also && !slices.Contains(equivalents, r.PLMN) {
			c.refuse(FindingUnlistedPLMN, invalid.Malformed, pointer{part + "/#/plmn", i}, "%s is %s", r.PLMN, otherwise)
		}
		if r.Forbidden != ident.EPC && r.Forbidden != ident.FiveGC {
			c.refuse("", invalid.Malformed, pointer{part + "/#/forbidden", i}, "must be EPC or 5GC, not %q", r.Forbidden)
		}
	}
}

// carries checks f, and that its protocol has this kind of list.
func carries(f Format, eps bool) error {
	if err := f.Validate(); err != nil {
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
