package client

import (
	"encoding/json"
	"slices"
	"time"

	"github.com/amf-mrl/amf-mrl/ident"
	"github.com/amf-mrl/amf-mrl/subscription"
)

// EventType is what an [Event] reports.
type EventType string

// The types of Event.
const (
	Ready  EventType = "ready"  // connected, or connected again; no change from here on is missed
	Change EventType = "change" // something was written
	Resync EventType = "resync" // changes were missed: ask again for every UE
)

// Event is one item of [Client.Watch].
type Event struct {
	Type EventType `json:"-"`
	// Cursor resumes a later watch after this event.
	Cursor string `json:"-"`
	// Revision is the MinRevision with which to ask again.
	Revision int64     `json:"revision"`
	At       time.Time `json:"at"`
	// Kind is what a Change wrote: "subscription", "profile", "policy" or "import".
	Kind    string            `json:"kind"`
	Action  string            `json:"action"`
	Profile subscription.Name `json:"profile"`
	// One of SUPI, SUPIs and All says whom a Change concerns; see [Event.Affects].
	SUPI  ident.SUPI   `json:"supi"`
	SUPIs []ident.SUPI `json:"supis"`
	All   bool         `json:"all"`
	// Reason says why there is a Resync.
	Reason string `json:"reason"`
}

// Affects reports whether the subscriber's list may have changed. In doubt it says yes.
func (e Event) Affects(supi ident.SUPI) bool {
	if e.Type == Ready {
		return false
	}
	if parsed, err := ident.ParseSUPI(string(supi)); err == nil {
		supi = parsed // bare digits are an IMSI
	}
	namesNobody := e.SUPI == "" && e.SUPIs == nil
	return e.Type == Resync || e.All || namesNobody || e.SUPI == supi || slices.Contains(e.SUPIs, supi)
}

// parseEvent reports false for a type that this version does not know.
func parseEvent(name string, data []byte, cursor string) (Event, bool) {
	e := Event{Type: EventType(name), Cursor: cursor}
	if e.Type != Ready && e.Type != Change && e.Type != Resync {
		return Event{}, false
	}
	if err := json.Unmarshal(data, &e); err != nil {
		// Skipping it could lose a restriction, and reconnecting would bring it again.
		return Event{Type: Resync, Cursor: cursor, Revision: e.Revision, Reason: "unreadable event: " + err.Error()}, true
	}
	return e, true
}
