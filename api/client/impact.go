package client

import (
	"context"
	"encoding/json"
	"net/http"
	"net/url"
	"time"

	"github.com/amf-mrl/amf-mrl/compose"
	"github.com/amf-mrl/amf-mrl/ident"
	"github.com/amf-mrl/amf-mrl/invalid"
	"github.com/amf-mrl/amf-mrl/subscription"
)

// Impact is what a change of the policy or a profile would do, had it been made at Revision.
type Impact struct {
	Revision int64 `json:"revision"`
	// Subscribers is how many were tried: all of them, or those of the profile.
	Subscribers int `json:"subscribers"`
	// Changed is how many would get another answer in one of Contexts.
	Changed int `json:"changed"`
	// NewlyUnenforced is how many of those would have a code unenforced in a network where it is not now.
	NewlyUnenforced int `json:"newlyUnenforced"`
	// NewlyRefused is how many would be refused a list that they get now.
	NewlyRefused int `json:"newlyRefused"`
	// Contexts says, for a person, which requests were tried.
	Contexts []string        `json:"contexts"`
	Examples []ImpactExample `json:"examples,omitempty"`
	Warnings []invalid.Param `json:"warnings,omitempty"`
}

// ImpactExample is one subscriber's answer before and after a change.
type ImpactExample struct {
	SUPI ident.SUPI `json:"supi"`
	// Subscribers is how many have the same record and fare the same, this one included.
	Subscribers int             `json:"subscribers"`
	Context     compose.Context `json:"context"`
	Before      ImpactAnswer    `json:"before"`
	After       ImpactAnswer    `json:"after"`
}

// ImpactAnswer is a list, or why there is none.
type ImpactAnswer struct {
	// IE is the list's JSON form, which encode.ParseJSON reads.
	IE         json.RawMessage      `json:"ie,omitempty"`
	Hex        string               `json:"hex,omitempty"`
	NAS        compose.NAS          `json:"nas,omitzero"`
	Unenforced []compose.Unenforced `json:"unenforced,omitempty"`
	ValidUntil time.Time            `json:"validUntil,omitzero"`
	Refused    string               `json:"refused,omitempty"`
}

// PreviewPolicy checks a policy as [Client.PutPolicy] would, and stores nothing.
func (c *Client) PreviewPolicy(ctx context.Context, policy compose.Policy) (*Impact, error) {
	return c.preview(ctx, write(http.MethodPut, policyPath, policy, Condition{}))
}

// PreviewProfile checks a profile as [Client.PutProfile] would, and stores nothing.
func (c *Client) PreviewProfile(ctx context.Context, name subscription.Name, profile subscription.Profile) (*Impact, error) {
	return c.preview(ctx, write(http.MethodPut, profilePath(name), profile, Condition{}))
}

func (c *Client) preview(ctx context.Context, k call) (*Impact, error) {
	k.query = url.Values{"dryRun": {"true"}}
	r, err := c.do(ctx, k)
	if err != nil {
		return nil, err
	}
	impact := new(Impact)
	if err := r.decode(impact); err != nil {
		return nil, err
	}
	return impact, nil
}
