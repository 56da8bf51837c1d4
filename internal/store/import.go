package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"fmt"

	"gorm.io/gorm"

	"github.com/amf-mrl/amf-mrl/invalid"
)

// maxItemized is the most records that an import logs one by one, as single writes do.
const maxItemized = 1000

// Import writes a batch as one revision, or not at all. Records that it would not change are left
// alone, and with only such it takes no revision. w.If plays no part.
//
// It may take any time, but fails when the database stalls for the store's timeout. Other writes
// wait for it, though not for a dry run. progress, which may be nil, counts subscribers and must be quick.
func (s *Store) Import(ctx context.Context, w Write, batch *Batch, progress func(done, total int)) (Imported, error) {
	if err := batch.check(); err != nil {
		return Imported{}, err
	}
	if progress == nil {
		progress = func(int, int) {}
	}
	ctx, dog := s.watch(ctx)
	defer dog.stop()
	im := &importer{writeTx: &writeTx{store: s, actor: w.Actor}, batch: batch, dryRun: w.DryRun, dog: dog, progress: progress}
	run := im.commit
	if w.DryRun {
		run = im.try
	}
	if err := run(ctx); err != nil && !errors.Is(err, errNoChange) {
		return Imported{}, s.explain(ctx, err)
	}
	return im.done, nil
}

// check refuses a batch that is put together wrongly, which is no fault of a user's.
func (b *Batch) check() error {
	for i, sub := range b.Subscribers {
		if sub.SUPI == "" || sub.Body < 0 || int(sub.Body) >= len(b.Bodies) || i > 0 && sub.SUPI <= b.Subscribers[i-1].SUPI {
			return fmt.Errorf("subscriber %d of the import is out of order, or lacks a SUPI or a body", i)
		}
	}
	return nil
}

// importer is an import under way. In a dry run its transaction is a snapshot, without the lock.
type importer struct {
	*writeTx
	conn     *sql.Conn // of the transaction
	batch    *Batch
	dryRun   bool
	dog      *watchdog
	progress func(done, total int)

	done    Imported
	spilled int // rows written to the audit log so far
}

func (im *importer) try(ctx context.Context) error {
	return im.store.snapshot(ctx, func(db *gorm.DB) error {
		at, err := position(db)
		if err != nil {
			return err
		}
		im.db, im.done.Revision = db, at.Revision
		return im.apply()
	})
}

func (im *importer) commit(ctx context.Context) error {
	s := im.store
	err := s.inTurn(ctx, func() (err error) {
		// COPY needs the driver's own connection, which a transaction from the pool doesn't give away.
		if im.conn, err = s.pool.Conn(ctx); err != nil {
			return err
		}
		defer func() { _ = im.conn.Close() }() // fails only if it is closed already
		db := s.db.WithContext(ctx)
		db.Statement.ConnPool = im.conn
		return im.run(db, func(*writeTx) error { return im.locked() })
	})
	if err != nil {
		return err
	}
	im.done.Revision = im.pos.Revision
	s.hooks.run(Commit{Position: im.pos})
	return nil
}

func (im *importer) locked() error {
	im.dog.feed()
	im.done.Revision = im.pos.Revision - 1
	if err := im.store.engine.beginImport(im.db); err != nil {
		return err
	}
	if err := im.apply(); err != nil {
		return err
	}
	defer im.dog.feedFor(longStep) // the commit
	switch {
	case im.changes() == 0:
		return errNoChange
	case im.itemized():
		return nil
	}
	if err := im.spillAudit(); err != nil {
		return err
	}
	im.dog.feedFor(longStep)
	if err := im.store.engine.endImport(im.db); err != nil {
		return err
	}
	counts, err := json.Marshal(im.done)
	if err != nil {
		return err
	}
	im.record(KindImport, "", nil, new(string(counts)))
	im.audit[0].Seq, im.audit[0].Action = im.spilled, ActionUpdate // last, so that it heads its revision in the history
	return nil
}

// changes counts the records changed so far.
func (im *importer) changes() int {
	n := im.done.Created + im.done.Updated + im.done.Profiles
	if im.done.Policy {
		n++
	}
	return n
}

func (im *importer) itemized() bool { return im.changes() <= maxItemized }

func (im *importer) apply() error {
	if err := im.checkBatch(); err != nil {
		return err
	}
	if err := im.importPolicy(); err != nil {
		return under("/policy", err)
	}
	for _, profile := range im.batch.Profiles {
		im.dog.feed()
		if err := im.importProfile(profile); err != nil {
			return under("/profiles/"+invalid.Key(string(profile.Name)), err)
		}
	}
	return im.importSubscriptions()
}

func (im *importer) importPolicy() error {
	if im.batch.Policy == nil {
		return nil
	}
	im.dog.feed()
	body, err := encodeBody(*im.batch.Policy)
	if err != nil {
		return err
	}
	row, err := first[policyRow](im.db)
	if err != nil {
		return err
	}
	var current *version
	if im.done.Policy = body != emptyPolicy; row != nil {
		current, im.done.Policy = &version{body: row.Body, revision: row.Revision}, body != row.Body
	}
	if im.done.Policy && !im.dryRun {
		_, err = im.putPolicy(*im.batch.Policy, current)
	}
	return err
}

func (im *importer) importProfile(p NamedProfile) error {
	body, err := encodeBody(p.Profile)
	if err != nil {
		return err
	}
	current, err := profileVersion(im.db, p.Name)
	if err != nil || current != nil && current.body == body {
		return err
	}
	im.done.Profiles++
	if im.dryRun {
		return nil
	}
	im.record(KindProfile, string(p.Name), current, &body)
	return upsert(im.db, &profileRow{Name: string(p.Name), Areas: areasColumn(p.Profile.PLMNs.AreaCodes()), Body: body, Revision: im.pos.Revision})
}
