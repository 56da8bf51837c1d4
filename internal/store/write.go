package store

import (
	"context"
	"database/sql"
	"errors"
	"math/rand/v2"
	"slices"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/clause"

	"github.com/amf-mrl/amf-mrl/invalid"
)

// Revision counts the accepted writes. An empty store is at 0.
type Revision int64

// Actor is who made a change, as the audit log names them.
type Actor string

// Precondition is what a write expects of the record. The zero value expects nothing.
type Precondition struct {
	// IfMatch, unless empty, holds the ETags of which the record must have one.
	IfMatch                 []ETag
	MustExist, MustNotExist bool
}

// Write says who writes, and on what condition.
type Write struct {
	Actor Actor
	If    Precondition
	// DryRun makes every check and writes nothing. The Outcome has the store's present revision.
	DryRun bool
}

// Outcome describes an accepted write. A deletion has only the Revision.
type Outcome struct {
	Revision Revision
	Created  bool
	ETag     ETag
	Warnings invalid.Params
}

// version is a stored state of a record. Nil stands for none.
type version struct {
	body     string
	revision Revision
}

// check holds the precondition against a record. Stored text is canonical, so its hash is the ETag.
func (p Precondition) check(current *version) error {
	if current == nil {
		if p.MustExist || len(p.IfMatch) > 0 {
			return ErrPrecondition
		}
		return nil
	}
	if p.MustNotExist || len(p.IfMatch) > 0 && !slices.Contains(p.IfMatch, etagOf(current.body)) {
		return ErrPrecondition
	}
	return nil
}

// checkExisting is check for a write that needs the record.
func (p Precondition) checkExisting(current *version) error {
	if current == nil {
		return ErrNotFound
	}
	return p.check(current)
}

// writeTx is a transaction that holds the lock: nothing changes under it.
type writeTx struct {
	db      *gorm.DB
	store   *Store
	actor   Actor
	routine bool // not an import
	at      time.Time
	pos     Position
	parent  Stamp
	// audit holds the entries that go to both logs at the end.
	audit []auditRow
	// deferred goes to the database with the logs, so nothing in the transaction can read it back.
	deferred []statement
	settled  settled
}

// errNoChange rolls back a dry run, or a write that found nothing to do.
var errNoChange = errors.New("nothing to change")

// write runs f as the next revision. f must record at least one change, or fail.
func (s *Store) write(ctx context.Context, actor Actor, f func(*writeTx) error) (Revision, error) {
	tx := &writeTx{store: s, actor: actor, routine: true}
	err := s.call(ctx, func(ctx context.Context) error {
		return s.inTurn(ctx, func() error { return tx.run(s.db.WithContext(ctx), f) })
	})
	if err != nil {
		return 0, err
	}
	s.hooks.run(tx.commit())
	return tx.pos.Revision, nil
}

// inTurn runs f as one of this process's writers.
func (s *Store) inTurn(ctx context.Context, f func() error) error {
	select {
	case s.writers <- struct{}{}:
		defer func() { <-s.writers }()
		return f()
	case <-ctx.Done():
		return ctx.Err()
	}
}

// run takes the lock, calls f, and commits what it did and recorded.
func (tx *writeTx) run(db *gorm.DB, f func(*writeTx) error) error {
	// Read committed, whatever the server's default: what follows the lock must see the last holder's work.
	return db.Transaction(func(db *gorm.DB) error {
		if tx.db = db; tx.routine {
			tx.db = tx.store.engine.prepared(db)
		}
		if err := tx.begin(); err != nil {
			return err
		}
		if err := f(tx); err != nil {
			return err
		}
		return tx.finish()
	}, &sql.TxOptions{Isolation: sql.LevelReadCommitted})
}

// writeRecord is write for a change to one record.
func (s *Store) writeRecord(ctx context.Context, w Write, f func(*writeTx) (Outcome, error)) (Outcome, error) {
	var outcome Outcome
	revision, err := s.write(ctx, w.Actor, func(tx *writeTx) (err error) {
		if outcome, err = f(tx); err == nil && w.DryRun {
			outcome.Revision = tx.pos.Revision - 1
			return errNoChange
		}
		return err
	})
	if w.DryRun && errors.Is(err, errNoChange) {
		return outcome, nil
	}
	if err != nil {
		return Outcome{}, err
	}
	outcome.Revision = revision
	return outcome, nil
}

func (tx *writeTx) begin() error {
	stop := tx.store.watchLock(tx.db.Statement.Context)
	last, now, err := tx.store.engine.beginWrite(tx.db)
	stop()
	if err != nil {
		return err
	}
	tx.parent = last.Stamp
	tx.recall()
	tx.pos = Position{Revision: last.Revision + 1, Stamp: Stamp(rand.Int64())} //nolint:gosec // unique, not secret
	// Times rise with revisions even if the clock is set back, so a period is a range of revisions.
	tx.at = time.UnixMicro(max(now.UnixMicro(), last.AtMicros+1)).UTC()
	return nil
}

// watchLock keeps looking for a stalled holder of the write lock, until stop is called.
func (s *Store) watchLock(ctx context.Context) (stop func()) {
	done := make(chan struct{})
	pause := s.timeout / 10
	timer := time.AfterFunc(pause, func() {
		for {
			// After an error, such as a lack of rights, the write just times out.
			if evicted, err := s.engine.evictStalled(ctx, s.db); err != nil {
				return
			} else if evicted {
				s.log.WarnContext(ctx, "ended the session of a stalled writer; its write is rolled back")
			}
			select {
			case <-done:
				return
			case <-time.After(pause):
			}
		}
	})
	return func() {
		timer.Stop()
		close(done)
	}
}

// record notes a change for the change log and the audit log. A nil after is a deletion.
func (tx *writeTx) record(kind Kind, key string, before *version, after *string) {
	row := auditRow{
		Revision: tx.pos.Revision, Seq: len(tx.audit), At: tx.at, Actor: tx.actor,
		Kind: kind, Key: key, Action: ActionCreate, AfterBody: after,
	}
	if before != nil {
		row.Action, row.BeforeBody, row.BeforeRevision = ActionUpdate, &before.body, new(int64(before.revision))
	}
	if after == nil {
		row.Action = ActionDelete
	}
	tx.audit = append(tx.audit, row)
}

func (tx *writeTx) finish() error {
	tx.bequeath()
	changes := make([]changeRow, len(tx.audit))
	for i, a := range tx.audit {
		changes[i] = changeRow{
			Revision: a.Revision, Seq: i, Stamp: tx.pos.Stamp, ParentStamp: tx.parent,
			At: a.At, Kind: a.Kind, Key: a.Key, Action: a.Action,
		}
	}
	last := append(slices.Clip(tx.deferred),
		func(db *gorm.DB) *gorm.DB { return db.Create(&changes) },
		func(db *gorm.DB) *gorm.DB { return db.Create(&tx.audit) },
		func(db *gorm.DB) *gorm.DB {
			return db.Updates(&stateRow{ID: onlyRow, Revision: tx.pos.Revision, Stamp: tx.pos.Stamp, AtMicros: tx.at.UnixMicro()})
		})
	if tx.routine && len(tx.audit) == 1 {
		return tx.store.engine.together(tx.db, last)
	}
	return oneByOne(tx.db, last)
}

// statement changes a table that no other of its group does, and returns nothing.
type statement func(*gorm.DB) *gorm.DB

func oneByOne(tx *gorm.DB, statements []statement) error {
	for _, run := range statements {
		if err := run(tx).Error; err != nil {
			return err
		}
	}
	return nil
}

// upsert stores a row in place of any with its key.
func upsert[Row any](db *gorm.DB, row *Row) error { return upserting(row)(db).Error }

func upserting[Row any](row *Row) statement {
	return func(db *gorm.DB) *gorm.DB { return db.Clauses(clause.OnConflict{UpdateAll: true}).Create(row) }
}
