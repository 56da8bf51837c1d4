package store

import (
	"context"
	"iter"

	"gorm.io/gorm"

	"github.com/amf-mrl/amf-mrl/compose"
	"github.com/amf-mrl/amf-mrl/subscription"
)

// Snapshot is the whole store at one revision, tokens and history apart.
type Snapshot struct {
	Revision Revision
	Policy   compose.Policy
	Profiles []NamedProfile // by name
	Count    int            // of subscriptions
	// Subscriptions yields each SUPI and stored text in ascending order, or an error and then
	// nothing. It can be ranged over again, until the function that was given the Snapshot returns.
	Subscriptions iter.Seq2[Record, error]
}

// Export passes use a Snapshot, and returns its error as it is. It keeps no writer waiting, and
// may take any time, but fails when the database stalls for the store's timeout.
// It fails with *BusyError while too many others run.
func (s *Store) Export(ctx context.Context, use func(*Snapshot) error) error {
	release, err := reserve(&s.exports, maxExports, "exports")
	if err != nil {
		return err
	}
	defer release()
	ctx, dog := s.watch(ctx)
	defer dog.stop()
	err = s.snapshot(ctx, func(db *gorm.DB) error {
		snapshot, err := readSnapshot(db, dog)
		if err != nil {
			return err
		}
		snapshot.Subscriptions = func(yield func(Record, error) bool) {
			// A page at a time, so that no statement is open while a slow reader is waited for.
			for after := ""; ; {
				dog.feed()
				page, err := subscriptionPage(db.Where("supi > ?", after))
				dog.rest()
				if err != nil {
					yield(Record{}, s.explain(ctx, err))
					return
				}
				for _, row := range page {
					if !yield(Record{Key: row.supi, Body: row.body}, nil) {
						return
					}
				}
				if len(page) == 0 {
					return
				}
				after = page[len(page)-1].supi
			}
		}
		dog.rest()
		defer dog.feed()
		if err := use(snapshot); err != nil {
			return callerError{err}
		}
		return nil
	})
	return s.explain(ctx, err)
}

func readSnapshot(db *gorm.DB, dog *watchdog) (*Snapshot, error) {
	shared, err := loadShared(db)
	if err != nil {
		return nil, err
	}
	snapshot := &Snapshot{Revision: shared.Position.Revision}
	if snapshot.Policy, err = decodeBody(KindPolicy, *shared.Policy, func(*compose.Policy) error { return nil }); err != nil {
		return nil, err
	}
	for _, record := range shared.Profiles {
		dog.feed()
		profile, err := ParseProfile(record.Body)
		if err != nil {
			return nil, err
		}
		snapshot.Profiles = append(snapshot.Profiles, NamedProfile{Name: subscription.Name(record.Key), Profile: profile})
	}
	dog.feedFor(longStep)
	var count int64
	err = db.Model(&subscriptionRow{}).Count(&count).Error
	snapshot.Count = int(count)
	return snapshot, err
}

// A page of subscriptions ends at either of these, which bounds its memory.
const (
	pageRows  = 10_000
	pageBytes = 16 << 20
)

// storedSubscription is a version of the subscription of supi.
type storedSubscription struct {
	supi string
	version
}

// subscriptionPage returns the first subscriptions that the query selects; none only if there are none.
func subscriptionPage(query *gorm.DB) ([]storedSubscription, error) {
	// Scanned by hand, as gorm's reflection would cost more than the transfer.
	rows, err := query.Model(&subscriptionRow{}).Select("supi", "body", "revision").Order("supi").Limit(pageRows).Rows()
	if err != nil {
		return nil, err
	}
	defer func() { _ = rows.Close() }() // rows.Err has the cause
	var page []storedSubscription
	var supi, body string
	var revision int64
	for size := 0; size < pageBytes && rows.Next(); size += len(body) {
		if err := rows.Scan(&supi, &body, &revision); err != nil {
			return nil, err
		}
		page = append(page, storedSubscription{supi, version{body: body, revision: Revision(revision)}})
	}
	return page, rows.Err()
}
