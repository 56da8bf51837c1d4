package store

import (
	"errors"
	"time"
)

// ParseFrom reads HistoryQuery.From: a time of RFC 3339, or a date, which starts in UTC. "" is zero.
func ParseFrom(text string) (time.Time, error) { return parseBound(text, 0) }

// ParseTo is ParseFrom for HistoryQuery.To. A date stands for its end, so that the day is included.
func ParseTo(text string) (time.Time, error) { return parseBound(text, 24*time.Hour) }

func parseBound(text string, intoDay time.Duration) (time.Time, error) {
	if text == "" {
		return time.Time{}, nil
	}
	t, err := time.Parse(time.RFC3339, text)
	if day, dayErr := time.Parse(time.DateOnly, text); dayErr == nil {
		t, err = day.Add(intoDay), nil
	}
	if err != nil {
		return time.Time{}, errors.New(`must be a date such as 2027-01-31 or a time such as 2027-01-31T08:00:00Z; in a URL, write a "+" as %2B`)
	}
	// RFC 3339 and SQLite's comparison of text both end with the year 9999.
	if end := time.Date(9999, 12, 31, 23, 59, 59, 0, time.UTC); t.After(end) {
		return end, nil
	}
	return t, nil
}
