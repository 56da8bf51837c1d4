package encode

import (
	"testing"

	"github.com/amf-mrl/amf-mrl/ident"
	"github.com/amf-mrl/amf-mrl/invalid"
)

func TestValidation(t *testing.T) {
	type (
		mrl = MobilityRestrictionList
		hrl = HandoverRestrictionList
	)
	const malformed, limit = invalid.Malformed, invalid.Limit
	var (
		a, b = ident.PLMNFromRAN(0x00f110), ident.PLMNFromRAN(0x00f120)
		bad  = ident.PLMNFromRAN(0x0af110)
		tac  = []ident.TAC{1}
		many []ident.PLMN
		rats []RATRestriction
	)
	for i := range uint32(17) {
		many = append(many, ident.PLMNFromRAN(0x99f900|i/10|i%10<<4))
		rats = append(rats, RATRestriction{PLMN: many[i]})
	}
	for _, c := range []struct {
		protocol     Protocol
		list         List
		kind         invalid.Kind
		path, reason string
	}{
		{NGAP, &mrl{}, malformed, "/servingPlmn", "required"},
		{S1AP, &hrl{ServingPLMN: bad}, malformed, "/servingPlmn", "0af110"},
		{S1AP, &mrl{ServingPLMN: a}, malformed, "", "needs ngap or xnap"},
		{XnAP, &hrl{ServingPLMN: a}, malformed, "", "needs s1ap or x2ap"},
		{9, &mrl{ServingPLMN: a}, malformed, "/protocol", "Protocol(9)"},
		{NGAP, &mrl{ServingPLMN: a, EquivalentPLMNs: many[:16]}, limit, "/equivalentPlmns", "has 16 items; the limit is 1 to 15"},
		{NGAP, &mrl{ServingPLMN: a, EquivalentPLMNs: []ident.PLMN{b, b}}, malformed, "/equivalentPlmns/1", "001-02 is item 0"},
		{NGAP, &mrl{ServingPLMN: a, RATRestrictions: rats}, limit, "/ratRestrictions", "17 items"},
		{NGAP, &mrl{ServingPLMN: a, RATRestrictions: []RATRestriction{{PLMN: a}, {PLMN: a}}}, malformed, "/ratRestrictions/1/plmn", "once"},
		{NGAP, &mrl{ServingPLMN: a, RATRestrictions: []RATRestriction{{PLMN: a, Restricted: ident.RATs(ident.NRRedCap)}}},
			malformed, "/ratRestrictions/0/restricted", "NR_REDCAP has no bit"},
		{NGAP, &mrl{ServingPLMN: a, RATRestrictions: []RATRestriction{{PLMN: a, Restricted: 1 << 63}}}, malformed, "/ratRestrictions/0/restricted", "no bit"},
		{NGAP, &mrl{ServingPLMN: a, RATRestrictions: []RATRestriction{{PLMN: a, Extended: &ExtendedRATRestriction{Primary: ident.RATs(ident.EUTRAU)}}}},
			malformed, "/ratRestrictions/0/extended/primary", "EUTRA_U"},
		{NGAP, &mrl{ServingPLMN: a, RATRestrictions: []RATRestriction{{PLMN: a, Extended: &ExtendedRATRestriction{Secondary: ident.RATs(ident.NRLEO)}}}},
			malformed, "/ratRestrictions/0/extended/secondary", "NR_LEO"},
		{NGAP, &mrl{ServingPLMN: a, ForbiddenAreas: []ForbiddenArea{{a, nil}}}, limit, "/forbiddenAreas/0/tacs", "0 items"},
		{NGAP, &mrl{ServingPLMN: a, ForbiddenAreas: []ForbiddenArea{{a, make([]ident.TAC, 4097)}}}, limit, "/forbiddenAreas/0/tacs", "4097 items; the limit is 1 to 4096"},
		{NGAP, &mrl{ServingPLMN: a, ForbiddenAreas: []ForbiddenArea{{a, []ident.TAC{7: 1 << 24, 8: 1}}}}, malformed, "/forbiddenAreas/0/tacs/7", "1000000"},
		{NGAP, &mrl{ServingPLMN: a, ForbiddenAreas: []ForbiddenArea{{TACs: tac}}}, malformed, "/forbiddenAreas/0/plmn", "required"},
		{NGAP, &mrl{ServingPLMN: a, ServiceAreas: []ServiceArea{{a, make([]ident.TAC, 17), nil}}}, limit, "/serviceAreas/0/allowedTacs", "1 to 16"},
		{NGAP, &mrl{ServingPLMN: a, ServiceAreas: []ServiceArea{{a, tac, []ident.TAC{1 << 31}}}}, malformed, "/serviceAreas/0/notAllowedTacs/0", "24 bits"},
		{NGAP, &mrl{ServingPLMN: a, LastEUTRANPLMN: bad}, malformed, "/lastEutranPlmn", "decimal"},
		{NGAP, &mrl{ServingPLMN: a, CNTypeRestrictions: []CNTypeRestriction{{a, ident.EPC}}}, malformed, "/cnTypeRestrictions/0/plmn", "servingEpcForbidden"},
		{NGAP, &mrl{ServingPLMN: a, SNPN: &SNPN{ServingNID: 1 << 44}}, malformed, "/snpn/servingNid", "44 bits"},
		{NGAP, &mrl{ServingPLMN: a, SNPN: &SNPN{1, []EquivalentSNPN{{a, 2}, {a, 3}, {a, 2}}}}, malformed, "/snpn/equivalents/2", "item 0"},
		{NGAP, &mrl{ServingPLMN: a, SNPN: &SNPN{}, PNINPN: []PNINPN{{a, true, []ident.CAGID{1}}}}, malformed, "/pniNpn", "snpn"},
		{NGAP, &mrl{ServingPLMN: a, PNINPN: []PNINPN{{a, true, nil}}}, limit, "/pniNpn/0/cagIds", "0 items"},
		{NGAP, &mrl{ServingPLMN: a, PNINPN: []PNINPN{{a, true, make([]ident.CAGID, 257)}}}, limit, "/pniNpn/0/cagIds", "1 to 256"},
		{S1AP, &hrl{ServingPLMN: a, ForbiddenTAs: []ForbiddenTA{{a, make([]ident.EPSTAC, 4097)}}}, limit, "/forbiddenTas/0/tacs", "4097"},
		{S1AP, &hrl{ServingPLMN: a, ForbiddenLAs: []ForbiddenLA{{a, nil}}}, limit, "/forbiddenLas/0/lacs", "0 items"},
		{S1AP, &hrl{ServingPLMN: a, ForbiddenInterRATs: 8}, malformed, "/forbiddenInterRats", "InterRATs(8)"},
		{S1AP, &hrl{ServingPLMN: a, CNTypeRestrictions: []CNTypeRestriction{{b, ident.EPC}}}, malformed, "/cnTypeRestrictions/0/plmn", "001-02 is neither"},
		{S1AP, &hrl{ServingPLMN: a, CNTypeRestrictions: []CNTypeRestriction{{PLMN: a}}}, malformed, "/cnTypeRestrictions/0/forbidden", "EPC or 5GC"},
		{X2AP, &hrl{ServingPLMN: a, LastNGRANPLMN: bad}, malformed, "/lastNgRanPlmn", "decimal"},
		{X2AP, &hrl{ServingPLMN: a, RATRestrictions: []EPSRATRestriction{{a, ident.RATs(ident.NR)}}}, malformed, "/ratRestrictions/0/restricted", "NR has no bit"},
	} {
		t.Run(c.path+" "+c.reason, func(t *testing.T) {
			dst := make([]byte, 1, 2)
			got, err := c.list.Append(dst, Format{Protocol: c.protocol})
			wantFault(t, err, c.kind, c.path, c.reason)
			if len(got) != 1 || string(dst[:2]) != "\x00\x00" {
				t.Errorf("dst was changed: %x", got)
			}
		})
	}
}
