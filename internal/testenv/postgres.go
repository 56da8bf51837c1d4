package testenv

import (
	"context"
	"crypto/rand"
	"net/url"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
)

// DatabaseVar names the variable that holds the URL of a Postgres for tests.
const DatabaseVar = "TEST_DATABASE_URL"

// Postgres returns a URL whose search_path is a fresh, empty schema on the
// server of TEST_DATABASE_URL. The schema is dropped when the test ends.
//
// A schema costs far less than a database, but advisory locks and NOTIFY
// channels are shared with the other tests that are running.
func Postgres(t testing.TB) string {
	t.Helper()
	base := os.Getenv(DatabaseVar)
	if base == "" {
		Missing(t, "no Postgres: run make test with Postgres installed, or set "+DatabaseVar)
	}
	u, err := url.Parse(base)
	if err != nil || (u.Scheme != "postgres" && u.Scheme != "postgresql") {
		t.Fatalf("%s must be a postgres:// URL", DatabaseVar)
	}

	schema := "test_" + strings.ToLower(rand.Text())
	if err := execSQL(base, "CREATE SCHEMA "+schema); err != nil {
		t.Fatalf("create a schema at %s: %v", u.Redacted(), err)
	}
	t.Cleanup(func() {
		if err := execSQL(base, "DROP SCHEMA "+schema+" CASCADE"); err != nil {
			t.Errorf("drop schema %s: %v", schema, err)
		}
	})

	query := u.Query()
	query.Set("search_path", schema)
	u.RawQuery = query.Encode()
	return u.String()
}

// execSQL has a context of its own because a test's is cancelled before its cleanups run.
func execSQL(dsn, statement string) error {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	conn, err := pgx.Connect(ctx, dsn)
	if err != nil {
		return err
	}
	defer func() { _ = conn.Close(ctx) }()
	_, err = conn.Exec(ctx, statement)
	return err
}
