package store

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"gorm.io/gorm"
)

// Stamp is a random number drawn for each revision.
type Stamp int64

// Position is a point in one history. A restored database can reach a revision again, but not its stamp.
type Position struct {
	Revision Revision
	Stamp    Stamp
}

// Kind is a sort of record.
type Kind string

// The kinds. An area is part of the policy, and appears only in an InUseError.
// An import is the one entry that stands for a change to many records.
const (
	KindSubscription Kind = "subscription"
	KindProfile      Kind = "profile"
	KindPolicy       Kind = "policy"
	KindToken        Kind = "token"
	KindArea         Kind = "area"
	KindImport       Kind = "import"
)

// Action is what a change did to its record.
type Action string

// The actions.
const (
	ActionCreate Action = "create"
	ActionUpdate Action = "update"
	ActionDelete Action = "delete"
)

// Record is the stored text of a subscription or profile, or its absence.
type Record struct {
	Key     string
	Body    string
	Deleted bool
}

// Delta holds the records that changed, as they are at Position.
type Delta struct {
	Position      Position
	Policy        *string // nil if unchanged
	Profiles      []Record
	Subscriptions []Record
	Tokens        map[TokenHash]Token // all that are not revoked; nil if unchanged
}

// maxDelta is the number of changes beyond which a follower loads instead.
const maxDelta = 10_000

// Position returns where the store is, by one cheap query. Like Load, Since and LiveTokens, it fails
// with ErrUnavailable on a standby and during a restore, where what it reads is not the whole truth.
func (s *Store) Position(ctx context.Context) (pos Position, err error) {
	err = s.read(ctx, func(db *gorm.DB) error {
		pos, err = s.engine.head(db)
		return err
	})
	return pos, err
}

// LiveTokens returns the tokens that are not revoked, and the position that they were read at.
func (s *Store) LiveTokens(ctx context.Context) (tokens map[TokenHash]Token, pos Position, err error) {
	err = s.call(ctx, func(ctx context.Context) error {
		return s.trusted(ctx, func(db *gorm.DB) (err error) {
			if pos, err = position(db); err == nil {
				tokens, err = liveTokens(db)
			}
			return err
		})
	})
	return tokens, pos, err
}

// trusted is snapshot for a follower.
func (s *Store) trusted(ctx context.Context, f func(*gorm.DB) error) error {
	return s.snapshot(ctx, func(db *gorm.DB) error {
		if _, err := s.engine.check(db); err != nil {
			return err
		}
		return f(db)
	})
}

func position(db *gorm.DB) (Position, error) {
	row, err := state(db)
	return Position{Revision: row.Revision, Stamp: row.Stamp}, err
}

func state(db *gorm.DB) (stateRow, error) {
	row, err := first[stateRow](db)
	if err != nil {
		return stateRow{}, err
	}
	if row == nil {
		return stateRow{}, fmt.Errorf("%w: the state table is empty, as it is during a restore", ErrUnavailable)
	}
	return *row, nil
}

// Load reads the whole store at one revision. Subscriptions are passed to each, not kept in the Delta.
// It may take any time, but fails when the database stalls for the store's timeout.
func (s *Store) Load(ctx context.Context, each func(supi, body string)) (Delta, error) {
	ctx, dog := s.watch(ctx)
	defer dog.stop()

	var d Delta
	err := s.trusted(ctx, func(db *gorm.DB) (err error) {
		if d, err = loadShared(db); err != nil {
			return err
		}
		// Scanned by hand, as gorm's reflection would cost more than the transfer.
		rows, err := db.Model(&subscriptionRow{}).Select("supi", "body").Rows()
		if err != nil {
			return err
		}
		defer func() { _ = rows.Close() }() // rows.Err has the cause
		var supi, body string
		for n := 0; rows.Next(); n++ {
			if err := rows.Scan(&supi, &body); err != nil {
				return err
			}
			each(supi, body)
			if n%1024 == 0 {
				dog.feed()
			}
		}
		return rows.Err()
	})
	if err != nil {
		return Delta{}, s.explain(ctx, err)
	}
	return d, nil
}

// loadShared reads all but the subscriptions.
func loadShared(db *gorm.DB) (d Delta, err error) {
	if d.Position, err = position(db); err != nil {
		return d, err
	}
	policy, err := policyBody(db)
	if err != nil {
		return d, err
	}
	d.Policy = &policy
	if d.Tokens, err = liveTokens(db); err != nil {
		return d, err
	}
	err = db.Model(&profileRow{}).Select("name AS key", "body").Order("name").Scan(&d.Profiles).Error
	return d, err
}

// Since returns what changed after from, read at one revision. It fails with ErrReload if from
// is not in this database's history or no longer in its log, or if too much changed. In the
// first two cases the error is ErrOtherHistory or ErrPruned too.
func (s *Store) Since(ctx context.Context, from Position) (Delta, error) {
	var d Delta
	err := s.call(ctx, func(ctx context.Context) error {
		return s.trusted(ctx, func(db *gorm.DB) (err error) {
			if d.Position, err = position(db); err != nil || d.Position == from {
				return err
			}
			if err := holds(db, from); errors.Is(err, ErrOtherHistory) || errors.Is(err, ErrPruned) {
				return fmt.Errorf("%w: revision %d: %w", ErrReload, from.Revision, err)
			} else if err != nil {
				return err
			}
			changes, more, err := page[changeRow](db.Where("revision > ?", from.Revision).Order("revision, seq"), maxDelta)
			if err != nil {
				return err
			}
			if more {
				return fmt.Errorf("%w: over %d changes since revision %d", ErrReload, maxDelta, from.Revision)
			}
			if !leads(changes, from, d.Position) {
				return fmt.Errorf("%w: it has a gap between revisions %d and %d", ErrReload, from.Revision, d.Position.Revision)
			}
			return d.fill(db, changes)
		})
	})
	if err != nil {
		return Delta{}, err
	}
	return d, nil
}

// leads reports whether changes are an unbroken chain between two positions.
func leads(changes []changeRow, from, to Position) bool {
	at := from
	for _, change := range changes {
		next := Position{Revision: change.Revision, Stamp: change.Stamp}
		if next != at && (next.Revision != at.Revision+1 || change.ParentStamp != at.Stamp) {
			return false
		}
		at = next
	}
	return at == to
}

// fill reads the present state of whatever changes names.
func (d *Delta) fill(db *gorm.DB, changes []changeRow) (err error) {
	keys := map[Kind]map[string]bool{KindSubscription: {}, KindProfile: {}, KindPolicy: {}, KindToken: {}}
	for _, change := range changes {
		set, known := keys[change.Kind]
		if !known { // such as one entry that stands for a whole import
			return fmt.Errorf("%w: revision %d is a change of kind %q", ErrReload, change.Revision, change.Kind)
		}
		set[change.Key] = true
	}
	if len(keys[KindPolicy]) > 0 {
		policy, err := policyBody(db)
		if err != nil {
			return err
		}
		d.Policy = &policy
	}
	if len(keys[KindToken]) > 0 {
		if d.Tokens, err = liveTokens(db); err != nil {
			return err
		}
	}
	if d.Profiles, err = records(db.Model(&profileRow{}), "name", keys[KindProfile]); err != nil {
		return err
	}
	d.Subscriptions, err = records(db.Model(&subscriptionRow{}), "supi", keys[KindSubscription])
	return err
}

// records returns a Record for each of keys, which it uses up.
func records(table *gorm.DB, column string, keys map[string]bool) ([]Record, error) {
	if len(keys) == 0 {
		return nil, nil
	}
	var found []Record
	err := table.Select(column+" AS key", "body").Where(column+" IN ?", slices.Collect(maps.Keys(keys))).Scan(&found).Error
	if err != nil {
		return nil, err
	}
	for _, record := range found {
		delete(keys, record.Key)
	}
	for key := range keys {
		found = append(found, Record{Key: key, Deleted: true})
	}
	return found, nil
}
