package encode

import (
	"encoding"

	"github.com/amf-mrl/amf-mrl/ident"
)

// Nothing in the JSON form needs escaping: it holds only digits and fixed names. Each optional
// member is written with a comma before it, which works because the first member is required.

// AppendJSON implements [List].
func (l *MobilityRestrictionList) AppendJSON(dst []byte) []byte {
	dst = appendText(dst, `{"servingPlmn":`, l.ServingPLMN)
	dst = appendTexts(dst, `,"equivalentPlmns":[`, l.EquivalentPLMNs)
	for i, r := range l.RATRestrictions {
		dst = openItem(dst, `,"ratRestrictions":[`, i, r.PLMN)
		dst = basicBitmap.appendJSON(dst, `,"restricted":[`, r.Restricted)
		dst = additionalBitmap.appendJSON(dst, `,"additional":[`, r.Additional)
		if r.Extended != nil {
			dst = r.Extended.appendJSON(append(dst, `,"extended":`...))
		}
		dst = closeItem(dst, i, len(l.RATRestrictions))
	}
	for i, a := range l.ForbiddenAreas {
		dst = openItem(dst, `,"forbiddenAreas":[`, i, a.PLMN)
		dst = appendCodes(dst, `,"tacs":[`, a.TACs, 6)
		dst = closeItem(dst, i, len(l.ForbiddenAreas))
	}
	for i, a := range l.ServiceAreas {
		dst = openItem(dst, `,"serviceAreas":[`, i, a.PLMN)
		dst = appendCodes(dst, `,"allowedTacs":[`, a.AllowedTACs, 6)
		dst = appendCodes(dst, `,"notAllowedTacs":[`, a.NotAllowedTACs, 6)
		dst = closeItem(dst, i, len(l.ServiceAreas))
	}
	if !l.LastEUTRANPLMN.IsZero() {
		dst = appendText(dst, `,"lastEutranPlmn":`, l.LastEUTRANPLMN)
	}
	dst = appendFlag(dst, `,"servingEpcForbidden":true`, l.ServingEPCForbidden)
	dst = appendCoreTypes(dst, l.CNTypeRestrictions)
	if l.SNPN != nil {
		dst = appendText(dst, `,"snpn":{"servingNid":`, l.SNPN.ServingNID)
		for i, e := range l.SNPN.Equivalents {
			dst = openItem(dst, `,"equivalents":[`, i, e.PLMN)
			dst = appendText(dst, `,"nid":`, e.NID)
			dst = closeItem(dst, i, len(l.SNPN.Equivalents))
		}
		dst = append(dst, '}')
	}
	for i, n := range l.PNINPN {
		dst = openItem(dst, `,"pniNpn":[`, i, n.PLMN)
		dst = appendFlag(dst, `,"cagOnly":true`, n.CAGOnly)
		dst = appendCodes(dst, `,"cagIds":[`, n.CAGIDs, 8)
		dst = closeItem(dst, i, len(l.PNINPN))
	}
	return append(dst, '}')
}

// appendJSON writes {} when nothing is barred: the item still makes a RAN ignore the basic bitmap.
func (x *ExtendedRATRestriction) appendJSON(dst []byte) []byte {
	dst = primaryBitmap.appendJSON(append(dst, '{'), `"primary":[`, x.Primary)
	if x.Primary != 0 && x.Secondary != 0 {
		dst = append(dst, ',')
	}
	dst = secondaryBitmap.appendJSON(dst, `"secondary":[`, x.Secondary)
	if x.Primary|x.Secondary != 0 && x.Additional != 0 {
		dst = append(dst, ',')
	}
	return append(additionalBitmap.appendJSON(dst, `"additional":[`, x.Additional), '}')
}

// AppendJSON implements [List].
func (l *HandoverRestrictionList) AppendJSON(dst []byte) []byte {
	dst = appendText(dst, `{"servingPlmn":`, l.ServingPLMN)
	dst = appendTexts(dst, `,"equivalentPlmns":[`, l.EquivalentPLMNs)
	for i, a := range l.ForbiddenTAs {
		dst = openItem(dst, `,"forbiddenTas":[`, i, a.PLMN)
		dst = appendCodes(dst, `,"tacs":[`, a.TACs, 4)
		dst = closeItem(dst, i, len(l.ForbiddenTAs))
	}
	for i, a := range l.ForbiddenLAs {
		dst = openItem(dst, `,"forbiddenLas":[`, i, a.PLMN)
		dst = appendCodes(dst, `,"lacs":[`, a.LACs, 4)
		dst = closeItem(dst, i, len(l.ForbiddenLAs))
	}
	if l.ForbiddenInterRATs != InterRATsNone {
		dst = appendString(append(dst, `,"forbiddenInterRats":`...), l.ForbiddenInterRATs.String())
	}
	dst = appendFlag(dst, `,"nrSecondaryRestricted":true`, l.NRSecondaryRestricted)
	dst = appendFlag(dst, `,"unlicensedRestricted":true`, l.UnlicensedRestricted)
	dst = appendCoreTypes(dst, l.CNTypeRestrictions)
	dst = appendFlag(dst, `,"nrIn5gsRestricted":true`, l.NRIn5GSRestricted)
	if !l.LastNGRANPLMN.IsZero() {
		dst = appendText(dst, `,"lastNgRanPlmn":`, l.LastNGRANPLMN)
	}
	for i, r := range l.RATRestrictions {
		dst = openItem(dst, `,"ratRestrictions":[`, i, r.PLMN)
		dst = epsBitmap.appendJSON(dst, `,"restricted":[`, r.Restricted)
		dst = closeItem(dst, i, len(l.RATRestrictions))
	}
	return append(dst, '}')
}

// MarshalJSON implements json.Marshaler.
func (l *MobilityRestrictionList) MarshalJSON() ([]byte, error) { return l.AppendJSON(nil), nil }

// MarshalJSON implements json.Marshaler.
func (l *HandoverRestrictionList) MarshalJSON() ([]byte, error) { return l.AppendJSON(nil), nil }

func appendCoreTypes(dst []byte, items []CNTypeRestriction) []byte {
	for i, r := range items {
		dst = openItem(dst, `,"cnTypeRestrictions":[`, i, r.PLMN)
		dst = appendString(append(dst, `,"forbidden":`...), r.Forbidden.String())
		dst = closeItem(dst, i, len(items))
	}
	return dst
}

// appendJSON lists RATs in bit order. Any that have no bit come last, so that an invalid list
// still shows all that it holds. That is also where the bits of DraftRedCap belong.
func (m *bitmap) appendJSON(dst []byte, opening string, set ident.RATSet) []byte {
	if set == 0 {
		return dst
	}
	dst = append(dst, opening...)
	for _, rat := range m.rats {
		if set.Has(rat) {
			dst = append(appendString(dst, rat.String()), ',')
		}
	}
	for rat := range members(set &^ m.known) {
		dst = append(appendString(dst, rat.String()), ',')
	}
	return closeList(dst)
}

// openItem begins item i of a list of objects, and before the first one the list itself.
func openItem(dst []byte, opening string, i int, plmn ident.PLMN) []byte {
	if i == 0 {
		dst = append(dst, opening...)
	}
	return appendText(dst, `{"plmn":`, plmn)
}

func closeItem(dst []byte, i, n int) []byte {
	if i == n-1 {
		return append(dst, '}', ']')
	}
	return append(dst, '}', ',')
}

// closeList turns the comma after a list's last item into its bracket.
func closeList(dst []byte) []byte {
	dst[len(dst)-1] = ']'
	return dst
}

func appendFlag(dst []byte, member string, set bool) []byte {
	if set {
		dst = append(dst, member...)
	}
	return dst
}

func appendString(dst []byte, s string) []byte {
	return append(append(append(dst, '"'), s...), '"')
}

func appendText[T encoding.TextAppender](dst []byte, key string, v T) []byte {
	dst, _ = v.AppendText(append(append(dst, key...), '"')) // no identifier's AppendText fails
	return append(dst, '"')
}

func appendTexts[T encoding.TextAppender](dst []byte, opening string, values []T) []byte {
	if len(values) == 0 {
		return dst
	}
	dst = append(dst, opening...)
	for _, v := range values {
		dst = append(appendText(dst, "", v), ',')
	}
	return closeList(dst)
}

// appendCodes lists hex codes of so many digits. A list may have thousands, so this avoids a
// call for each. A code that is too wide is written whole.
func appendCodes[T ~uint16 | ~uint32](dst []byte, opening string, codes []T, digits int) []byte {
	if len(codes) == 0 {
		return dst
	}
	const hex = "0123456789ABCDEF"
	dst = append(dst, opening...)
	for _, code := range codes {
		v := uint32(code)
		dst = append(dst, '"')
		if digits > 6 || v>>24 != 0 {
			dst = append(dst, hex[v>>28], hex[v>>24&15])
		}
		if digits > 4 {
			dst = append(dst, hex[v>>20&15], hex[v>>16&15])
		}
		dst = append(dst, hex[v>>12&15], hex[v>>8&15], hex[v>>4&15], hex[v&15], '"', ',')
	}
	return closeList(dst)
}
