// Package store keeps the policy, profiles, subscriptions and tokens in Postgres or SQLite.
//
// Writes are serialized by a lock on one row. Each takes the next revision and commits together
// with its change log and audit entries, so that a follower (see Store.Since) can miss nothing.
package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"log/slog"
	"strings"
	"sync/atomic"
	"time"

	"gorm.io/gorm"
	"gorm.io/gorm/logger"
)

const (
	defaultTimeout = 10 * time.Second
	maxConnections = 16
)

// Options are the settings of a Store. The zero value works.
type Options struct {
	// Logger hears of migrations, pruning and stalled writers. Nil discards.
	Logger *slog.Logger
	// Timeout bounds each call, and each step of a Load, Import or Export. The default is 10 seconds.
	Timeout time.Duration
}

// Store is a connection to the database. It is safe for concurrent use.
type Store struct {
	db      *gorm.DB
	pool    *sql.DB
	engine  engine
	log     *slog.Logger
	timeout time.Duration
	closed  atomic.Bool

	// writers queues this process's writes, so that those waiting for the lock can't fill the pool.
	writers  chan struct{}
	compiled atomic.Pointer[compiledPolicy]
	settled  atomic.Pointer[settled]
	hooks    commitHooks

	imports, exports atomic.Int32 // under way
}

// engine is what differs between Postgres and SQLite.
type engine interface {
	// name is the engine's folder of migrations, and goose's name for it.
	name() string
	connect(ctx context.Context) (*sql.DB, gorm.Dialector, error)
	// lockSchema keeps other processes from migrating until unlock is called.
	lockSchema(ctx context.Context, pool *sql.DB) (unlock func(migrated bool), err error)
	// versionTableQuery counts the tables in which goose keeps the schema's version: 0 or 1.
	versionTableQuery() string
	maxWriters() int
	// check returns the database's time. It fails with ErrUnavailable unless the database can be
	// trusted to have every write.
	check(db *gorm.DB) (time.Time, error)
	// head is position with check, in one statement.
	head(db *gorm.DB) (Position, error)
	// prepared returns tx for a write whose statements come again and again.
	prepared(tx *gorm.DB) *gorm.DB
	// together runs statements in as few round trips as it can.
	together(tx *gorm.DB, statements []statement) error
	// beginWrite is the first thing that a write transaction does: it locks and returns the state,
	// with the database's time. It includes check.
	beginWrite(tx *gorm.DB) (stateRow, time.Time, error)
	// evictStalled takes the write lock from a process that has stopped in mid-statement, if it can.
	evictStalled(ctx context.Context, db *gorm.DB) (evicted bool, err error)
	// beginImport follows beginWrite in a transaction that will call insert.
	beginImport(tx *gorm.DB) error
	// endImport follows a large import, in its transaction.
	endImport(tx *gorm.DB) error
	// insert adds rows in the quickest way there is, within tx, which runs on conn.
	insert(tx *gorm.DB, conn *sql.Conn, rows manyRows) error
	// whereSUPI selects the subscriptions of thousands of SUPIs.
	whereSUPI(tx *gorm.DB, supis []string) *gorm.DB
	// listen calls hint after other processes' commits, if it can, until ctx ends.
	listen(ctx context.Context, log *slog.Logger, hint func())
}

// Open connects to a postgres:// or postgresql:// URL, or else to the SQLite file of that name,
// which it creates if need be. It brings the schema up to date, and refuses a newer one.
func Open(ctx context.Context, dsn string, opts Options) (*Store, error) {
	s := &Store{
		log:     cmp.Or(opts.Logger, slog.New(slog.DiscardHandler)),
		timeout: cmp.Or(opts.Timeout, defaultTimeout),
	}
	var err error
	if s.engine, err = engineFor(dsn, s.timeout); err != nil {
		return nil, err
	}
	s.writers = make(chan struct{}, s.engine.maxWriters())
	if err := s.call(ctx, s.connect); err != nil {
		return nil, err
	}
	if err := s.migrate(ctx); err != nil {
		return nil, errors.Join(s.explain(ctx, err), s.pool.Close())
	}
	return s, nil
}

// engineFor never repeats dsn in an error, since it may hold a password.
func engineFor(dsn string, timeout time.Duration) (engine, error) {
	switch {
	case strings.HasPrefix(dsn, "postgres://"), strings.HasPrefix(dsn, "postgresql://"):
		return newPostgres(dsn, timeout)
	case dsn == "", dsn == ":memory:", strings.HasPrefix(strings.ToLower(dsn), "postgres:"), strings.Contains(dsn, "://"),
		strings.Contains(dsn, "host="), strings.Contains(dsn, "dbname="), strings.Contains(dsn, "password="):
		return nil, errors.New("the database must be a postgres:// URL or the path of a SQLite file")
	}
	return newSQLite(dsn, timeout)
}

func (s *Store) connect(ctx context.Context) error {
	pool, dialector, err := s.engine.connect(ctx)
	if err != nil {
		return err
	}
	pool.SetMaxOpenConns(maxConnections)
	pool.SetMaxIdleConns(maxConnections / 2)
	s.pool = pool
	s.db, err = gorm.Open(dialector, &gorm.Config{
		Logger:                 logger.Discard, // gorm's log would show SUPIs among the parameters
		SkipDefaultTransaction: true,
		DisableAutomaticPing:   true,
		CreateBatchSize:        500,
	})
	if err != nil {
		return errors.Join(err, pool.Close())
	}
	return nil
}

// Close releases the connections. Calls made after it fail with ErrUnavailable.
func (s *Store) Close() error {
	s.closed.Store(true)
	return s.pool.Close()
}

// DropIdle closes the connections that are not in use. After one has died in silence the others
// have too, and each would take a timeout to find out.
func (s *Store) DropIdle() {
	s.pool.SetMaxIdleConns(0)
	s.pool.SetMaxIdleConns(maxConnections / 2)
}

// call runs f under the timeout, and translates its error.
func (s *Store) call(ctx context.Context, f func(context.Context) error) error {
	bounded, cancel := context.WithTimeout(ctx, s.timeout)
	defer cancel()
	return s.explain(bounded, f(bounded))
}

// read is call for single statements.
func (s *Store) read(ctx context.Context, f func(*gorm.DB) error) error {
	return s.call(ctx, func(ctx context.Context) error { return f(s.db.WithContext(ctx)) })
}

// snapshot runs f in a transaction whose statements all see the same revision.
func (s *Store) snapshot(ctx context.Context, f func(*gorm.DB) error) error {
	return s.db.WithContext(ctx).Transaction(f, &sql.TxOptions{Isolation: sql.LevelRepeatableRead, ReadOnly: true})
}
