package answer

import (
	"encoding/json"
	"time"

	"github.com/amf-mrl/amf-mrl/compose"
	"github.com/amf-mrl/amf-mrl/internal/strictjson"
	"github.com/amf-mrl/amf-mrl/invalid"
	"github.com/amf-mrl/amf-mrl/subscription"
)

// Given is the records that a stateless request brings along.
type Given struct {
	Subscription *subscription.Subscription `json:"subscription,omitempty"`
	Profile      *subscription.Profile      `json:"profile,omitempty"`
	Policy       *compose.Policy            `json:"policy,omitempty"`

	SUPI   json.RawMessage `json:"supi,omitempty"`
	AMData json.RawMessage `json:"amData,omitempty"`
}

// ComposeRequest is the body of POST /v1/compose.
type ComposeRequest struct {
	Given   `validate:"-"`
	Context Context `json:"context" strict:"required"`
}

// StoredProfile returns the name of the profile that must come from the store, if any.
func (g *Given) StoredProfile() subscription.Name {
	if g.Profile != nil || g.Subscription == nil {
		return ""
	}
	return g.Subscription.Profile
}

// Records checks what was given as a write would, and takes the rest from
// stored: its policy, and its profile of the name that StoredProfile returns.
func (g *Given) Records(stored Records) (Records, error) {
	if g.SUPI != nil || g.AMData != nil {
		return Records{}, invalid.At("/amData", unsupported)
	}
	if g.Subscription == nil {
		return Records{}, invalid.At("/subscription", "is required")
	}
	out := Records{Policy: stored.Policy, Profile: stored.Profile, Subscription: *g.Subscription}
	var faults invalid.Params
	if out.Subscription.SUPI == "" {
		faults.Add("/subscription/supi", "is required")
	}
	faults.Merge("/subscription", out.Subscription.Validate())
	if g.Profile != nil {
		out.Profile = g.Profile
		faults.Merge("/profile", g.Profile.Validate())
	}
	if name := out.Subscription.Profile; name != "" && out.Profile == nil {
		faults.AddKind(invalid.Reference, "/subscription/profile", "there is no profile %q; give it as the request's profile", name)
	}
	if g.Policy != nil {
		var err error
		out.Policy, err = compose.Compile(*g.Policy)
		faults.Merge("/policy", err)
	}
	if len(faults) > 0 {
		return Records{}, faults
	}
	_, err := out.Policy.CheckEntries(out.Subscription.PLMNs)
	faults.Merge("/subscription", err)
	if out.Profile != nil {
		_, err = out.Policy.CheckEntries(out.Profile.PLMNs)
		faults.Merge("/profile", err)
	}
	return out, faults.Err()
}

// Compose makes list the answer to the request.
func (r *ComposeRequest) Compose(list *List, stored Records, now time.Time) error {
	records, err := r.Records(stored)
	if err != nil {
		return err
	}
	return Relocate(list.Compose(records, &r.Context, now), "/context/")
}

// Offline answers the body of POST /v1/compose as an empty store would.
func Offline(body []byte, now time.Time) ([]byte, error) {
	var request ComposeRequest
	if err := strictjson.Decode(body, &request); err != nil {
		return nil, err
	}
	empty, err := compose.Compile(compose.Policy{})
	if err != nil {
		return nil, err
	}
	var list List
	if err := request.Compose(&list, Records{Policy: empty}, now); err != nil {
		return nil, err
	}
	return list.AppendJSON(nil, NoRevision), nil
}
