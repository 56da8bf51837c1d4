package store

import (
	"context"
	"unicode/utf8"

	"gorm.io/gorm"

	"github.com/amf-mrl/amf-mrl/ident"
	"github.com/amf-mrl/amf-mrl/invalid"
	"github.com/amf-mrl/amf-mrl/subscription"
)

// SubscriptionQuery selects a page of subscriptions in the byte order of their SUPIs.
type SubscriptionQuery struct {
	Prefix  string            // of the SUPI as stored, such as "imsi-00101"
	Profile subscription.Name // "" for any
	After   ident.SUPI        // the last of the page before
	Limit   int               // 0 for 100
}

// Subscription returns one subscription, or ErrNotFound.
func (s *Store) Subscription(ctx context.Context, supi ident.SUPI) (subscription.Subscription, error) {
	var current *version
	err := s.read(ctx, func(db *gorm.DB) (err error) {
		if current, err = subscriptionVersion(db, supi); err == nil && current == nil {
			return ErrNotFound
		}
		return err
	})
	if err != nil {
		return subscription.Subscription{}, err
	}
	return ParseSubscription(supi, current.body)
}

// Subscriptions returns a page of subscriptions, and whether more follow.
func (s *Store) Subscriptions(ctx context.Context, q SubscriptionQuery) (subs []subscription.Subscription, more bool, err error) {
	if !storable(q.Prefix) || !storable(string(q.Profile)) || !storable(string(q.After)) {
		return []subscription.Subscription{}, false, nil
	}
	var rows []subscriptionRow
	err = s.read(ctx, func(db *gorm.DB) (err error) {
		query := db.Order("supi")
		// One lower bound, since SQLite starts its scan at only one of two.
		if string(q.After) >= q.Prefix {
			query = query.Where("supi > ?", string(q.After))
		} else {
			query = query.Where("supi >= ?", q.Prefix)
		}
		if q.Prefix != "" {
			query = query.Where("supi < ?", q.Prefix+string(utf8.MaxRune))
		}
		if q.Profile != "" {
			query = query.Where("profile = ?", string(q.Profile))
		}
		rows, more, err = page[subscriptionRow](query, q.Limit)
		return err
	})
	if err != nil {
		return nil, false, err
	}
	subs = make([]subscription.Subscription, len(rows))
	for i, row := range rows {
		if subs[i], err = ParseSubscription(ident.SUPI(row.SUPI), row.Body); err != nil {
			return nil, false, err
		}
	}
	return subs, more, nil
}

// PutSubscription creates or replaces a subscription.
func (s *Store) PutSubscription(ctx context.Context, w Write, sub subscription.Subscription) (Outcome, error) {
	return s.writeRecord(ctx, w, func(tx *writeTx) (Outcome, error) {
		current, err := subscriptionVersion(tx.db, sub.SUPI)
		if err != nil {
			return Outcome{}, err
		}
		if err := w.If.check(current); err != nil {
			return Outcome{}, err
		}
		return tx.putSubscription(sub, current)
	})
}

// UpdateSubscription replaces a subscription by what edit makes of it, with no write in between.
// edit runs under the lock: it must be quick, and not call the store. Its error is returned as it is.
func (s *Store) UpdateSubscription(ctx context.Context, w Write, supi ident.SUPI,
	edit func(subscription.Subscription) (subscription.Subscription, error),
) (Outcome, error) {
	return s.writeRecord(ctx, w, func(tx *writeTx) (Outcome, error) {
		current, err := subscriptionVersion(tx.db, supi)
		if err != nil {
			return Outcome{}, err
		}
		if err := w.If.checkExisting(current); err != nil {
			return Outcome{}, err
		}
		sub, err := ParseSubscription(supi, current.body)
		if err != nil {
			return Outcome{}, err
		}
		if sub, err = edit(sub); err != nil {
			return Outcome{}, callerError{err}
		}
		if sub.SUPI != "" && sub.SUPI != supi {
			return Outcome{}, invalid.At("/supi", "a subscription's SUPI can't be changed")
		}
		sub.SUPI = supi
		return tx.putSubscription(sub, current)
	})
}

// DeleteSubscription removes a subscription.
func (s *Store) DeleteSubscription(ctx context.Context, w Write, supi ident.SUPI) (Outcome, error) {
	return s.writeRecord(ctx, w, func(tx *writeTx) (Outcome, error) {
		current, err := subscriptionVersion(tx.db, supi)
		if err != nil {
			return Outcome{}, err
		}
		if err := w.If.checkExisting(current); err != nil {
			return Outcome{}, err
		}
		tx.record(KindSubscription, string(supi), current, nil)
		return Outcome{}, tx.db.Delete(&subscriptionRow{SUPI: string(supi)}).Error
	})
}

func subscriptionVersion(db *gorm.DB, supi ident.SUPI) (*version, error) {
	row, err := byKey[subscriptionRow](db, "supi", string(supi))
	if row == nil {
		return nil, err
	}
	return &version{body: row.Body, revision: row.Revision}, nil
}

func (tx *writeTx) putSubscription(sub subscription.Subscription, current *version) (Outcome, error) {
	if sub.SUPI == "" {
		return Outcome{}, invalid.At("/supi", "a stored subscription needs a SUPI")
	}
	if err := sub.Validate(); err != nil {
		return Outcome{}, err
	}
	warnings, err := tx.checkReferences(sub.Profile, sub.PLMNs)
	if err != nil {
		return Outcome{}, err
	}
	row := subscriptionRow{SUPI: string(sub.SUPI), Areas: areasColumn(sub.PLMNs.AreaCodes()), Revision: tx.pos.Revision}
	if sub.Profile != "" {
		row.Profile = new(string(sub.Profile))
	}
	sub.SUPI = ""
	if row.Body, err = encodeBody(sub); err != nil {
		return Outcome{}, err
	}
	tx.record(KindSubscription, row.SUPI, current, &row.Body)
	tx.deferred = append(tx.deferred, upserting(&row))
	return Outcome{Created: current == nil, ETag: etagOf(row.Body), Warnings: warnings}, nil
}
