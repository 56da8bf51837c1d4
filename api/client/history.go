package client

import (
	"context"
	"encoding/json"
	"iter"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"github.com/amf-mrl/amf-mrl/invalid"
)

// HistoryFilter narrows [Client.History]. The zero value lets all through.
type HistoryFilter struct {
	// Kind is "subscription", "profile", "policy", "import" or, for an admin, "token".
	Kind string
	// Key is a SUPI in any spelling, a profile's name or a token's id.
	Key string
	// Actor is an entry's whole actor, or the name of a token.
	Actor string
	// From is included and To is not.
	From, To time.Time
	// PageSize is how many entries each request fetches: 1 to 1000, 100 by default.
	PageSize int
}

// HistoryEntry is one change to one record. Before is nil for a creation, and After for a deletion.
type HistoryEntry struct {
	Revision int64     `json:"revision"`
	At       time.Time `json:"at"`
	Actor    string    `json:"actor"`
	Kind     string    `json:"kind"`
	Key      string    `json:"key,omitempty"`
	// Action is "create", "update", "delete" or "restore".
	Action  string          `json:"action"`
	Before  json.RawMessage `json:"before,omitempty"`
	After   json.RawMessage `json:"after,omitempty"`
	Changes []Difference    `json:"changes"`
}

// Difference is a part of a record that changed. Before is nil if it was added, and After if it was removed.
type Difference struct {
	// Path is a JSON pointer, in which a rule goes by its name.
	Path   string          `json:"path"`
	Before json.RawMessage `json:"before,omitempty"`
	After  json.RawMessage `json:"after,omitempty"`
}

// History yields the audit log, newest first, fetching pages as it goes. An error is the last thing yielded.
func (c *Client) History(ctx context.Context, filter HistoryFilter) iter.Seq2[*HistoryEntry, error] {
	return func(yield func(*HistoryEntry, error) bool) {
		for query := filter.query(); ; {
			var page struct {
				Items      []HistoryEntry `json:"items"`
				NextCursor string         `json:"nextCursor"`
			}
			r, err := c.do(ctx, call{method: http.MethodGet, path: "/v1/audit", query: query})
			if err == nil {
				err = r.decode(&page)
			}
			if err != nil {
				yield(nil, err)
				return
			}
			for _, entry := range page.Items {
				if !yield(&entry, nil) {
					return
				}
			}
			if page.NextCursor == "" {
				return
			}
			query.Set("cursor", page.NextCursor)
		}
	}
}

func (f HistoryFilter) query() url.Values {
	query := url.Values{}
	for name, text := range map[string]string{"kind": f.Kind, "key": f.Key, "actor": f.Actor} {
		if text != "" {
			query.Set(name, text)
		}
	}
	for name, t := range map[string]time.Time{"from": f.From, "to": f.To} {
		if !t.IsZero() {
			query.Set(name, t.UTC().Format(time.RFC3339Nano))
		}
	}
	if f.PageSize != 0 {
		query.Set("limit", strconv.Itoa(f.PageSize))
	}
	return query
}

// Version names a record as it was once a revision was written.
type Version struct {
	// Kind is "subscription", "profile" or "policy". The policy has no Key.
	Kind     string `json:"kind"`
	Key      string `json:"key,omitempty"`
	Revision int64  `json:"revision"`
}

// Restored describes the change that a restore made.
type Restored struct {
	Revision int64  `json:"revision"`
	ETag     string `json:"-"`
	// Created says that the record had been deleted.
	Created  bool            `json:"-"`
	Warnings []invalid.Param `json:"warnings,omitempty"`
}

// Restore stores an earlier version again, as a new change that is checked like a put.
// It never deletes: a revision at which the record did not exist is refused.
func (c *Client) Restore(ctx context.Context, version Version, cond Condition) (*Restored, error) {
	r, err := c.do(ctx, write(http.MethodPost, "/v1/audit/restore", version, cond))
	if err != nil {
		return nil, err
	}
	restored := &Restored{ETag: r.header.Get("ETag"), Created: r.status == http.StatusCreated}
	if err := r.decode(restored); err != nil {
		return nil, err
	}
	return restored, nil
}
