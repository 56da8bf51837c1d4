package answer

import (
	"time"

	"github.com/amf-mrl/amf-mrl/compose"
)

// Access is a request's access: compose's, and how fresh the data must be.
type Access struct {
	compose.Access `validate:"-"`
	MinRevision    int64 `json:"minRevision,omitempty" validate:"min=0"`
}

// Check judges the access by records.
func (a *Access) Check(records Records, now time.Time) (compose.Decision, error) {
	asked := a.Access
	asked.At, asked.Unsupported = orNow(asked.At, now), records.Unsupported
	return records.Policy.Check(records.Subscription, records.Profile, asked)
}

// CheckRequest is the body of POST /v1/access-check.
type CheckRequest struct {
	Given  `validate:"-"`
	Access Access `json:"access" strict:"required"`
}

// Check answers the request, taking from stored what it leaves out.
func (r *CheckRequest) Check(stored Records, now time.Time) (compose.Decision, error) {
	records, err := r.Records(stored, r.Access.ServingPLMN)
	if err != nil {
		return compose.Decision{}, err
	}
	decision, err := r.Access.Check(records, now)
	return decision, Relocate(err, "/access/")
}
