package encode

import (
	"github.com/amf-mrl/amf-mrl/ident"
	"github.com/amf-mrl/amf-mrl/internal/strictjson"
)

// ParseJSON reads the JSON form of the list that p carries, keeping its order and its repeats.
// The error is an invalid.Params. The list may still be one that [List.Validate] refuses.
func ParseJSON(data []byte, p Protocol) (List, error) {
	if err := p.check(); err != nil {
		return nil, err
	}
	var list interface {
		List
		UnmarshalJSON([]byte) error
	} = new(MobilityRestrictionList)
	if p.EPS() {
		list = new(HandoverRestrictionList)
	}
	if err := list.UnmarshalJSON(data); err != nil {
		return nil, err
	}
	return list, nil
}

type mobilityForm struct {
	ServingPLMN     ident.PLMN   `json:"servingPlmn" strict:"required"`
	EquivalentPLMNs []ident.PLMN `json:"equivalentPlmns"`
	RATRestrictions []struct {
		PLMN       ident.PLMN  `json:"plmn" strict:"required"`
		Restricted []ident.RAT `json:"restricted"`
		Additional []ident.RAT `json:"additional"`
		Extended   *struct {
			Primary    []ident.RAT `json:"primary"`
			Secondary  []ident.RAT `json:"secondary"`
			Additional []ident.RAT `json:"additional"`
		} `json:"extended"`
	} `json:"ratRestrictions"`
	ForbiddenAreas []struct {
		PLMN ident.PLMN       `json:"plmn" strict:"required"`
		TACs []ident.TACRange `json:"tacs" strict:"required"`
	} `json:"forbiddenAreas"`
	ServiceAreas []struct {
		PLMN           ident.PLMN       `json:"plmn" strict:"required"`
		AllowedTACs    []ident.TACRange `json:"allowedTacs"`
		NotAllowedTACs []ident.TACRange `json:"notAllowedTacs"`
	} `json:"serviceAreas"`
	LastEUTRANPLMN      ident.PLMN     `json:"lastEutranPlmn"`
	ServingEPCForbidden bool           `json:"servingEpcForbidden"`
	CNTypeRestrictions  []coreTypeForm `json:"cnTypeRestrictions"`
	SNPN                *struct {
		ServingNID  ident.NID `json:"servingNid" strict:"required"`
		Equivalents []struct {
			PLMN ident.PLMN `json:"plmn" strict:"required"`
			NID  ident.NID  `json:"nid" strict:"required"`
		} `json:"equivalents"`
	} `json:"snpn"`
	PNINPN []struct {
		PLMN    ident.PLMN    `json:"plmn" strict:"required"`
		CAGOnly bool          `json:"cagOnly"`
		CAGIDs  []ident.CAGID `json:"cagIds" strict:"required"`
	} `json:"pniNpn"`
}

type coreTypeForm struct {
	PLMN      ident.PLMN     `json:"plmn" strict:"required"`
	Forbidden ident.CoreType `json:"forbidden" strict:"required"`
}

// UnmarshalJSON reads the JSON form as [ParseJSON] does. On error l is unchanged.
func (l *MobilityRestrictionList) UnmarshalJSON(data []byte) error {
	var form mobilityForm
	if err := strictjson.Decode(data, &form); err != nil {
		return err
	}
	var c checker
	list := MobilityRestrictionList{
		ServingPLMN:         form.ServingPLMN,
		EquivalentPLMNs:     form.EquivalentPLMNs,
		LastEUTRANPLMN:      form.LastEUTRANPLMN,
		ServingEPCForbidden: form.ServingEPCForbidden,
	}
	for _, r := range form.RATRestrictions {
		item := RATRestriction{PLMN: r.PLMN, Restricted: ident.RATs(r.Restricted...), Additional: ident.RATs(r.Additional...)}
		if x := r.Extended; x != nil {
			item.Extended = &ExtendedRATRestriction{ident.RATs(x.Primary...), ident.RATs(x.Secondary...), ident.RATs(x.Additional...)}
		}
		list.RATRestrictions = append(list.RATRestrictions, item)
	}
	for i, a := range bounded(&c, "/forbiddenAreas", form.ForbiddenAreas, maxNetworks) {
		tacs := expand[ident.TAC](&c, pointer{"/forbiddenAreas/#/tacs", i}, a.TACs, maxForbidden)
		list.ForbiddenAreas = append(list.ForbiddenAreas, ForbiddenArea{a.PLMN, tacs})
	}
	for i, a := range bounded(&c, "/serviceAreas", form.ServiceAreas, maxNetworks) {
		list.ServiceAreas = append(list.ServiceAreas, ServiceArea{
			PLMN:           a.PLMN,
			AllowedTACs:    expand[ident.TAC](&c, pointer{"/serviceAreas/#/allowedTacs", i}, a.AllowedTACs, maxServiceTACs),
			NotAllowedTACs: expand[ident.TAC](&c, pointer{"/serviceAreas/#/notAllowedTacs", i}, a.NotAllowedTACs, maxServiceTACs),
		})
		// Left out, the list would allow every area: the opposite of what was written.
		if a.AllowedTACs != nil && len(a.AllowedTACs) == 0 {
			c.badSize(pointer{"/serviceAreas/#/allowedTacs", i}, 0, maxServiceTACs)
		}
	}
	for _, r := range form.CNTypeRestrictions {
		list.CNTypeRestrictions = append(list.CNTypeRestrictions, CNTypeRestriction(r))
	}
	if form.SNPN != nil {
		list.SNPN = &SNPN{ServingNID: form.SNPN.ServingNID}
		for _, e := range form.SNPN.Equivalents {
			list.SNPN.Equivalents = append(list.SNPN.Equivalents, EquivalentSNPN(e))
		}
	}
	for _, n := range form.PNINPN {
		list.PNINPN = append(list.PNINPN, PNINPN(n))
	}
	if err := c.err(); err != nil {
		return err
	}
	*l = list
	return nil
}

type handoverForm struct {
	ServingPLMN     ident.PLMN   `json:"servingPlmn" strict:"required"`
	EquivalentPLMNs []ident.PLMN `json:"equivalentPlmns"`
	ForbiddenTAs    []struct {
		PLMN ident.PLMN `json:"plmn" strict:"required"`
		TACs []epsRange `json:"tacs" strict:"required"`
	} `json:"forbiddenTas"`
	ForbiddenLAs []struct {
		PLMN ident.PLMN  `json:"plmn" strict:"required"`
		LACs []ident.LAC `json:"lacs" strict:"required"`
	} `json:"forbiddenLas"`
	ForbiddenInterRATs    InterRATs      `json:"forbiddenInterRats"`
	NRSecondaryRestricted bool           `json:"nrSecondaryRestricted"`
	UnlicensedRestricted  bool           `json:"unlicensedRestricted"`
	CNTypeRestrictions    []coreTypeForm `json:"cnTypeRestrictions"`
	NRIn5GSRestricted     bool           `json:"nrIn5gsRestricted"`
	LastNGRANPLMN         ident.PLMN     `json:"lastNgRanPlmn"`
	RATRestrictions       []struct {
		PLMN       ident.PLMN  `json:"plmn" strict:"required"`
		Restricted []ident.RAT `json:"restricted"`
	} `json:"ratRestrictions"`
}

// UnmarshalJSON reads the JSON form as [ParseJSON] does. On error l is unchanged.
func (l *HandoverRestrictionList) UnmarshalJSON(data []byte) error {
	var form handoverForm
	if err := strictjson.Decode(data, &form); err != nil {
		return err
	}
	var c checker
	list := HandoverRestrictionList{
		ServingPLMN:           form.ServingPLMN,
		EquivalentPLMNs:       form.EquivalentPLMNs,
		ForbiddenInterRATs:    form.ForbiddenInterRATs,
		NRSecondaryRestricted: form.NRSecondaryRestricted,
		UnlicensedRestricted:  form.UnlicensedRestricted,
		NRIn5GSRestricted:     form.NRIn5GSRestricted,
		LastNGRANPLMN:         form.LastNGRANPLMN,
	}
	for i, a := range bounded(&c, "/forbiddenTas", form.ForbiddenTAs, maxNetworks) {
		tacs := expand[ident.EPSTAC](&c, pointer{"/forbiddenTas/#/tacs", i}, a.TACs, maxForbidden)
		list.ForbiddenTAs = append(list.ForbiddenTAs, ForbiddenTA{a.PLMN, tacs})
	}
	for _, a := range form.ForbiddenLAs {
		list.ForbiddenLAs = append(list.ForbiddenLAs, ForbiddenLA(a))
	}
	for _, r := range form.CNTypeRestrictions {
		list.CNTypeRestrictions = append(list.CNTypeRestrictions, CNTypeRestriction(r))
	}
	for _, r := range form.RATRestrictions {
		list.RATRestrictions = append(list.RATRestrictions, EPSRATRestriction{r.PLMN, ident.RATs(r.Restricted...)})
	}
	if err := c.err(); err != nil {
		return err
	}
	*l = list
	return nil
}

// epsRange is a range of TACs that fit in 16 bits.
type epsRange ident.TACRange

func (r *epsRange) UnmarshalJSON(data []byte) error {
	text, ok := strictjson.String(data)
	if !ok {
		return new(ident.EPSTAC).UnmarshalJSON(data) // refuses it, and says how to write a TAC
	}
	parsed, err := ident.ParseEPSTACRange(text)
	*r = epsRange(parsed)
	return err
}

// expand lists the TACs of ranges. It counts them first, as a few bytes can name millions.
func expand[T ident.TAC | ident.EPSTAC, R ident.TACRange | epsRange](c *checker, at pointer, ranges []R, limit int) []T {
	var n int64
	for _, r := range ranges {
		n += int64(ident.TACRange(r).Len())
	}
	if n > int64(limit) {
		c.badSize(at, n, limit)
		return nil
	}
	var tacs []T
	for _, r := range ranges {
		span := ident.TACRange(r)
		for tac := span.First; tac <= span.Last; tac++ {
			tacs = append(tacs, T(tac))
		}
	}
	return tacs
}
