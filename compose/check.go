package compose

import (
	"slices"

	"github.com/amf-mrl/amf-mrl/encode/nas"
	"github.com/amf-mrl/amf-mrl/ident"
	"github.com/amf-mrl/amf-mrl/invalid"
	"github.com/amf-mrl/amf-mrl/subscription"
)

// 5GMM causes (TS 24.501 9.11.3.2).
const (
	causePLMNNotAllowed        = 11
	causeTANotAllowed          = 12
	causeRoamingNotAllowedInTA = 13
	causeNoSuitableCells       = 15
	causeN1ModeNotAllowed      = 27
	causeRestrictedServiceArea = 28
	causeNon3GPPNotAllowed     = 72
	causeNotAuthorizedForCAG   = 76
	causeDisasterRoaming       = 80
)

// maxCellTACs is the most TAIs that a NAS list holds. A cell has 12 at most (TS 38.413, maxnoofTACsinNTN).
const maxCellTACs = 16

// Check judges one cell by the subscriber's whole restrictions, not by what a
// list can hold of them. Its arguments and errors are as in List.
func (e *Evaluator) Check(sub subscription.Subscription, profile *subscription.Profile, access Access) (Decision, error) {
	if err := e.checkAccess(&access); err != nil {
		return Decision{}, err
	}
	v := evaluation{Evaluator: e, Situation: access.Situation, sub: sub}
	v.Emergency = false // the cell is judged as without it
	if tacs := access.TACs.Ranges(); len(tacs) > 0 {
		v.tac = &tacs[0].First
	}
	if err := v.begin(profile); err != nil {
		return Decision{}, err
	}
	d := Decision{Reason: ReasonDisaster}
	b := bars{id: v.ServingPLMN}
	if !v.DisasterRoaming || v.mayRoamInDisaster() {
		b = v.resolve(v.ServingPLMN)
		d.Reason = b.judge(&access)
	}
	if d.Verdict = verdict(d.Reason, &access); d.Verdict == Rejected {
		d.Cause5GMM = cause5GMM(d.Reason, &access, v.roaming)
		if access.Procedure == Handover {
			d.NGAPCause = handoverCause(d.Reason)
		}
	}
	if v.Explain {
		v.explainVerdict(d, access.asSecondary())
	}
	d.Explanation = v.steps
	d.NAS = v.rejectionNAS(&d, &b, &access)
	v.Emergency = access.Emergency
	d.Unenforced = v.unsupported()
	switch {
	case v.err != nil:
		return Decision{}, v.err
	case e.policy.Strict && len(d.Unenforced) > 0:
		return Decision{}, strictRefusal(d.Unenforced)
	}
	return d, nil
}

func (e *Evaluator) checkAccess(a *Access) error {
	var faults invalid.Params
	faults.Merge("", e.checkSituation(&a.Situation))
	if ident.WirelineRATs.Has(a.RAT) {
		faults.Add("/rat", "%s can't be judged: wireline areas (TS 23.316) are not held", a.RAT)
	}
	if a.AccessType == ident.Access3GPP && !ident.AllRATs.Has(a.RAT) {
		faults.Add("/rat", `is required for 3GPP access, such as "NR"`)
	}
	if a.AccessType == ident.Access3GPP && a.TACs.Set().IsEmpty() {
		faults.Add("/tacs", "needs the cell's TAC for 3GPP access")
	}
	return faults.Err()
}

// judge returns the first restriction that the access runs into, if any.
func (b *bars) judge(a *Access) Reason {
	non3GPP := a.AccessType != ident.Access3GPP
	usable := a.TACs.Set().Minus(b.forbidden)
	rats := b.primary
	if a.asSecondary() {
		rats = b.secondary
	}
	cagCell := len(a.CAGIDs) > 0 && !b.id.IsSNPN()
	switch {
	case b.barred:
		return ReasonPLMN
	case non3GPP && b.noNon3GPP, !non3GPP && b.no3GPP:
		return ReasonAccessType
	case b.no5GC:
		return ReasonCoreNetwork
	case non3GPP: // mobility restrictions are for 3GPP access (TS 23.501 5.3.4.1.1)
		return ""
	case rats.Has(a.RAT):
		return ReasonRAT
	case usable.IsEmpty():
		return ReasonForbiddenArea
	case cagCell && !slices.ContainsFunc(a.CAGIDs, func(id ident.CAGID) bool { return slices.Contains(b.cags, id) }):
		return ReasonCAG
	case !cagCell && b.cagOnly:
		return ReasonCAGOnly
	case b.service.within(usable).IsEmpty():
		return ReasonServiceArea
	}
	return ""
}

func verdict(reason Reason, a *Access) Verdict {
	startsService := a.Procedure == ServiceRequest && (a.ServiceType == ServiceData || a.ServiceType == ServiceSignalling)
	switch {
	case reason == "":
		return Allowed
	case a.Emergency:
		return EmergencyOnly
	case reason == ReasonServiceArea && !startsService: // TS 24.501 5.3.5.2
		return ServiceRestricted
	}
	return Rejected
}

func cause5GMM(reason Reason, a *Access, roaming bool) uint8 {
	switch {
	case reason == ReasonDisaster:
		return causeDisasterRoaming
	case reason == ReasonPLMN:
		return causePLMNNotAllowed
	case reason == ReasonAccessType && a.AccessType != ident.Access3GPP:
		return causeNon3GPPNotAllowed
	case reason == ReasonCoreNetwork:
		return causeN1ModeNotAllowed
	case reason == ReasonForbiddenArea && roaming:
		return causeRoamingNotAllowedInTA
	case reason == ReasonForbiddenArea:
		return causeTANotAllowed
	case reason.aboutCAGs() && (a.CAGSupported == nil || *a.CAGSupported):
		return causeNotAuthorizedForCAG
	case reason == ReasonServiceArea:
		return causeRestrictedServiceArea
	}
	return causeNoSuitableCells
}

func (r Reason) aboutCAGs() bool { return r == ReasonCAG || r == ReasonCAGOnly }

func handoverCause(reason Reason) NGAPCause {
	switch reason {
	case ReasonCAG:
		return NPNAccessDenied
	case ReasonCAGOnly:
		return CAGOnlyAccessDenied
	}
	return HOTargetNotAllowed
}

// rejectionNAS gives the UE what keeps it from trying the same cell again.
func (v *evaluation) rejectionNAS(d *Decision, b *bars, a *Access) (out NAS) {
	var buf ieBuffer
	if d.Verdict == Rejected && d.Reason.aboutCAGs() {
		v.addCAGLists(&out, &buf, appendCAGData(nil, b), nil)
	}
	if tacs := a.TACs.Set().Intersect(b.forbidden); !tacs.IsEmpty() && a.AccessType == ident.Access3GPP {
		tais := spell[ident.TAC](tacs.Nearest(*v.tac, maxCellTACs))
		out.ForbiddenTAIs = v.must(buf.take(nas.AppendForbiddenTAIs(buf, v.roaming, b.id.PLMN(), tais)))
	}
	return out
}

// explainVerdict ends the explanation with each source of the part that decided.
func (v *evaluation) explainVerdict(d Decision, secondary bool) {
	parts := map[Reason][]Part{
		ReasonPLMN: {partBarred}, ReasonAccessType: {partAccessTypes}, ReasonCoreNetwork: {partCoreTypes},
		ReasonRAT: {partPrimaryRATs}, ReasonForbiddenArea: {partForbidden}, ReasonCAG: {partCAGs, partTimedCAGs},
		ReasonCAGOnly: {partCAGOnly}, ReasonServiceArea: {partServiceArea},
	}[d.Reason]
	if d.Reason == ReasonRAT && secondary {
		parts = []Part{partSecondaryRATs}
	}
	outcome, before := string(d.Verdict)+", "+string(d.Reason)+": ", len(v.steps)
	for _, s := range v.steps {
		if s.Effect == EffectApplied && slices.Contains(parts, s.Part) && len(v.steps) < before+maxShown && s.Value != "false" && (s.Value != none || d.Reason == ReasonCAG) {
			v.explain(s.PLMN, partVerdict, EffectApplied, outcome+string(s.Part)+" has "+s.Value, origin{s.Source, s.Name, s.Path})
		}
	}
	switch {
	case len(v.steps) > before:
	case d.Reason == ReasonDisaster:
		v.explain(v.ServingPLMN, partVerdict, EffectApplied, outcome+"the subscriber's home PLMN is not offered it", networkOrigin(v.ServingPLMN, "/disaster/homePlmns"))
	case d.Reason == ReasonCAG:
		v.explain(v.ServingPLMN, partVerdict, EffectApplied, outcome+"no record allows a CAG here", origin{source: SourceSubscription})
	default:
		v.explain(v.ServingPLMN, partVerdict, EffectApplied, string(d.Verdict)+": no restriction holds in this cell", listOrigin)
	}
}
