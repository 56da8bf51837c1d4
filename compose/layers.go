package compose

import (
	"github.com/amf-mrl/amf-mrl/ident"
	"github.com/amf-mrl/amf-mrl/subscription"
)

// layered returns the subscriber's own restrictions in one network. For each
// field the first layer that has it decides: the subscription's entry for the
// network, its "*", the profile's entry, its "*". The result's RATRestrictions
// is nil, having been resolved into the primary and secondary lists.
func (v *evaluation) layered(id ident.Network) (out subscription.Restrictions) {
	own := v.sub.PLMNs
	for i, r := range [...]*subscription.Restrictions{own[id], own[ident.AnyNetwork], v.profile[id], v.profile[ident.AnyNetwork]} {
		if r == nil {
			continue
		}
		if v.Explain {
			v.explainLayer(id, i, *r, out)
		}
		inheritList(&out.PrimaryRATRestrictions, r.PrimaryRATRestrictions)
		inheritList(&out.PrimaryRATRestrictions, r.RATRestrictions)
		inheritList(&out.SecondaryRATRestrictions, r.SecondaryRATRestrictions)
		inheritList(&out.SecondaryRATRestrictions, r.RATRestrictions)
		inheritList(&out.ForbiddenAreas, r.ForbiddenAreas)
		inherit(&out.ServiceAreaRestriction, r.ServiceAreaRestriction)
		inheritList(&out.CoreNetworkTypeRestrictions, r.CoreNetworkTypeRestrictions)
		inheritList(&out.AccessTypeRestrictions, r.AccessTypeRestrictions)
		inheritList(&out.AllowedCAGList, r.AllowedCAGList)
		inherit(&out.CAGOnlyIndicator, r.CAGOnlyIndicator)
		inheritList(&out.TimedCAGs, r.TimedCAGs)
		inheritList(&out.EPSForbiddenAreas, r.EPSForbiddenAreas)
		inheritList(&out.ForbiddenLACs, r.ForbiddenLACs)
		inherit(&out.Barred, r.Barred)
	}
	return out
}

func inherit[T any](field **T, from *T) {
	if *field == nil {
		*field = from
	}
}

func inheritList[T any](field *[]T, from []T) {
	if *field == nil {
		*field = from
	}
}
