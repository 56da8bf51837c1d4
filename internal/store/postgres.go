package store

import (
	"context"
	"crypto/rand"
	"database/sql"
	"errors"
	"log/slog"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"gorm.io/driver/postgres"
	"gorm.io/gorm"
)

const (
	notifyChannel = "amf_mrl"
	// schemaLockClass is "amrl", the first half of the advisory lock's key. The schema is the second.
	schemaLockClass = 0x616d726c
	listenRetry     = 2 * time.Second
)

// postgresEngine keeps no state in a pooled session, so that it works through PgBouncer in transaction mode.
type postgresEngine struct {
	hosts   *hosts
	timeout time.Duration
	sender  string // marks our own notifications, which OnCommit has made needless
}

func newPostgres(dsn string, timeout time.Duration) (engine, error) {
	// An unescaped character can push part of the password into the host or database name,
	// which connection errors repeat. The parser's own error quotes the URL.
	_, rest, _ := strings.Cut(dsn, "://")
	at := strings.LastIndexByte(rest, '@')
	config, err := pgx.ParseConfig(dsn)
	if err != nil || at >= 0 && strings.ContainsAny(rest[:at], "@/?#") {
		return nil, errors.New("the Postgres URL is not valid: check its port, its options and the files that they name, " +
			"and percent-encode any @ / ? # % in a password or option")
	}
	config.DefaultQueryExecMode = pgx.QueryExecModeExec // unnamed statements, one round trip
	if config.RuntimeParams["application_name"] == "" {
		config.RuntimeParams["application_name"] = "amf-mrl"
	}
	if config.ValidateConnect == nil && !strings.Contains(dsn, "target_session_attrs=") {
		config.ValidateConnect = pgconn.ValidateConnectTargetSessionAttrsPrimary
	}
	return &postgresEngine{hosts: newHosts(config), timeout: timeout, sender: rand.Text()}, nil
}

func (*postgresEngine) name() string { return "postgres" }

// maxWriters lets the next writers wait at the lock itself, ready to go.
func (*postgresEngine) maxWriters() int { return 4 }

func (*postgresEngine) versionTableQuery() string {
	return "SELECT count(*) FROM pg_tables WHERE schemaname = current_schema() AND tablename = '" + versionTable + "'"
}

func (p *postgresEngine) connect(ctx context.Context) (*sql.DB, gorm.Dialector, error) {
	pool := sql.OpenDB(p.hosts)
	pool.SetConnMaxLifetime(30 * time.Minute) // so that a name which points elsewhere is followed
	if err := pool.PingContext(ctx); err != nil {
		return nil, nil, errors.Join(err, pool.Close())
	}
	return pool, postgres.New(postgres.Config{Conn: pool}), nil
}

// lockSchema holds the lock in a transaction of its own. It tries rather than waits, since
// waiters could take all of a pooler's connections from the one who migrates.
func (*postgresEngine) lockSchema(ctx context.Context, pool *sql.DB) (func(bool), error) {
	for {
		tx, err := pool.BeginTx(ctx, nil)
		if err != nil {
			return nil, err
		}
		unlock := func(bool) { _ = tx.Rollback() } // fails only when the connection, and so the lock, is gone
		var locked bool
		err = tx.QueryRowContext(ctx, "SELECT pg_try_advisory_xact_lock($1, hashtext(coalesce(current_schema(), '')))",
			schemaLockClass).Scan(&locked)
		if err == nil && locked {
			return unlock, nil
		}
		unlock(false)
		if err != nil {
			return nil, err
		}
		if err := sleep(ctx, lockRetry); err != nil {
			return nil, err
		}
	}
}

var errPooled = errors.New("the connection goes through a pooler")

func (p *postgresEngine) listen(ctx context.Context, log *slog.Logger, hint func()) {
	for {
		err := p.listenOnce(ctx, hint)
		if ctx.Err() != nil {
			return
		}
		log.DebugContext(ctx, "no notifications from the database; polling alone", "error", err)
		if errors.Is(err, errPooled) || sleep(ctx, listenRetry) != nil {
			return
		}
	}
}

func (p *postgresEngine) listenOnce(ctx context.Context, hint func()) error {
	setup, cancel := context.WithTimeout(ctx, p.timeout)
	defer cancel()
	conn, err := dial(setup, p.hosts, pgx.ConnectConfig)
	if err != nil {
		return err
	}
	defer func() { _ = conn.Close(setup) }() // the socket is closed whatever the result

	// LISTEN through a pooler would stay behind on a session that other clients get.
	if pooled, err := throughPooler(setup, conn); err != nil {
		return err
	} else if pooled {
		return errPooled
	}
	if _, err := conn.Exec(setup, "LISTEN "+notifyChannel); err != nil {
		return err
	}
	hint() // for what happened while nobody listened
	for {
		notification, err := conn.WaitForNotification(ctx)
		if err != nil {
			return err
		}
		if notification.Payload != p.sender {
			hint()
		}
	}
}

// postgresAway reports whether err says that the server is unreachable or can't serve at present.
func postgresAway(err error) bool {
	if _, ok := errors.AsType[*pgconn.ConnectError](err); ok {
		return true
	}
	server, ok := errors.AsType[*pgconn.PgError](err)
	if !ok {
		return errors.Is(err, pgconn.ErrConnClosed) || pgconn.Timeout(err)
	}
	// Connection, rollback, resources, shutdown, system; read-only, idle too long, lock timeout;
	// a table that is missing, as it is during a restore.
	for _, code := range []string{"08", "40", "53", "57", "58", "25006", "25P03", "55P03", "42P01"} {
		if strings.HasPrefix(server.Code, code) {
			return true
		}
	}
	return false
}
