package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/libtnb/sqlite"
	"gorm.io/gorm"
	modernc "modernc.org/sqlite"
	codes "modernc.org/sqlite/lib"
)

// sqliteEngine is a file that other processes may be using too.
type sqliteEngine struct {
	path    string
	timeout time.Duration
}

func newSQLite(name string, timeout time.Duration) (engine, error) {
	path, err := filepath.Abs(name)
	if err != nil {
		return nil, fmt.Errorf("find the SQLite file: %w", err)
	}
	return &sqliteEngine{path: path, timeout: timeout}, nil
}

// IsMissingFile reports whether dsn names a SQLite file that Open would have to create.
func IsMissingFile(dsn string) bool {
	e, _ := engineFor(dsn, 0) // Open tells of a dsn that names nothing
	file, ok := e.(*sqliteEngine)
	if !ok {
		return false
	}
	_, err := os.Stat(file.path)
	return errors.Is(err, fs.ErrNotExist)
}

func (*sqliteEngine) name() string    { return "sqlite" }
func (*sqliteEngine) maxWriters() int { return 1 }

func (*sqliteEngine) versionTableQuery() string {
	return "SELECT count(*) FROM sqlite_master WHERE type = 'table' AND name = '" + versionTable + "'"
}

func (*sqliteEngine) check(*gorm.DB) (time.Time, error) { return time.Now(), nil }

func (*sqliteEngine) head(db *gorm.DB) (Position, error) { return position(db) }

// beginWrite only reads: BEGIN IMMEDIATE has taken the file's write lock.
func (*sqliteEngine) beginWrite(tx *gorm.DB) (stateRow, time.Time, error) {
	row, err := state(tx)
	return row, time.Now(), err
}

func (*sqliteEngine) evictStalled(context.Context, *gorm.DB) (bool, error) { return false, nil }

// listen returns at once: other processes' writes are found by polling.
func (*sqliteEngine) listen(context.Context, *slog.Logger, func()) {}

func (e *sqliteEngine) connect(ctx context.Context) (*sql.DB, gorm.Dialector, error) {
	// SQLite would create the file readable by all. Its journals take their mode from it.
	file, err := os.OpenFile(e.path, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o600)
	if err == nil {
		err = file.Close()
	}
	if err != nil && !errors.Is(err, fs.ErrExist) {
		return nil, nil, fmt.Errorf("create the SQLite file: %w", err)
	}
	pool, err := e.open(e.path, "journal_mode(WAL)", "synchronous(FULL)")
	if err != nil {
		return nil, nil, err
	}
	// The switch to WAL does not wait for another process that is making it.
	if err := whileBusy(ctx, func() error { return pool.PingContext(ctx) }); err != nil {
		return nil, nil, errors.Join(fmt.Errorf("open %s: %w", e.path, err), pool.Close())
	}
	return pool, sqlite.New(sqlite.Config{Conn: pool}), nil
}

func (e *sqliteEngine) open(path string, pragmas ...string) (*sql.DB, error) {
	query := url.Values{
		"_pragma":      append([]string{fmt.Sprintf("busy_timeout(%d)", e.timeout.Milliseconds())}, pragmas...),
		"_txlock":      {"immediate"}, // read-only transactions stay deferred
		"_time_format": {"sqlite"},    // in UTC, it sorts as text
	}
	uri := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"), RawQuery: query.Encode()}
	return sql.Open(sqlite.DriverName, uri.String())
}

// lockSchema takes the write lock of an empty database beside ours, since the migrations need
// that of ours. The system frees it if the process dies.
func (e *sqliteEngine) lockSchema(ctx context.Context, _ *sql.DB) (func(bool), error) {
	path := e.path + "-migrating"
	lock, err := e.open(path, "journal_mode(OFF)")
	if err != nil {
		return nil, err
	}
	var tx *sql.Tx
	err = whileBusy(ctx, func() (err error) {
		tx, err = lock.BeginTx(ctx, nil)
		return err
	})
	if err != nil {
		return nil, errors.Join(err, lock.Close())
	}
	return func(migrated bool) {
		_, _ = tx.Rollback(), lock.Close() // nothing was written
		if migrated {
			_ = os.Remove(path) // safe, as whoever locks it next finds nothing to do
		}
	}, nil
}

func whileBusy(ctx context.Context, try func() error) error {
	for {
		err := try()
		if sqliteCode(err) != codes.SQLITE_BUSY || sleep(ctx, lockRetry) != nil {
			return err
		}
	}
}

// sqliteCode is the primary result code in err, or SQLITE_OK.
func sqliteCode(err error) int {
	if e, ok := errors.AsType[*modernc.Error](err); ok {
		return e.Code() & 0xff
	}
	return codes.SQLITE_OK
}

func sqliteAway(err error) bool {
	switch sqliteCode(err) {
	case codes.SQLITE_BUSY, codes.SQLITE_LOCKED, codes.SQLITE_READONLY, codes.SQLITE_IOERR, codes.SQLITE_FULL, codes.SQLITE_CANTOPEN:
		return true
	}
	return false
}

func (*sqliteEngine) prepared(tx *gorm.DB) *gorm.DB { return tx }

func (*sqliteEngine) together(tx *gorm.DB, statements []statement) error {
	return oneByOne(tx, statements)
}
