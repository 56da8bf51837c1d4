//go:build unix

package testenv

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/jackc/pgx/v5"
)

func count(t *testing.T, dsn, query string) int {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), dsn)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = conn.Close(t.Context()) }()
	var n int
	if err := conn.QueryRow(t.Context(), query).Scan(&n); err != nil {
		t.Fatal(err)
	}
	return n
}

func TestPostgresGivesEachCallerItsOwnTables(t *testing.T) {
	first, second := Postgres(t), Postgres(t)
	if err := execSQL(first, "CREATE TABLE marks (n int)"); err != nil {
		t.Fatal(err)
	}
	const tables = "SELECT count(*) FROM pg_tables WHERE schemaname = current_schema()"
	if a, b := count(t, first, tables), count(t, second, tables); a != 1 || b != 0 {
		t.Errorf("tables = %d and %d, want 1 and 0", a, b)
	}
}

func TestOwnPostgresKeepsCommitsAcrossACrash(t *testing.T) {
	server := OwnPostgres(t)
	if err := execSQL(server.URL(), `CREATE TABLE logged AS SELECT 1; CREATE UNLOGGED TABLE unlogged AS SELECT 1`); err != nil {
		t.Fatal(err)
	}
	if err := server.Restart(t.Context()); err != nil {
		t.Fatal(err)
	}
	if n := count(t, server.URL(), "SELECT count(*) FROM unlogged"); n != 1 {
		t.Errorf("unlogged rows after a clean restart = %d, want 1", n)
	}

	if err := execSQL(server.URL(), "INSERT INTO logged VALUES (2)"); err != nil {
		t.Fatal(err)
	}
	if err := server.Kill(); err != nil {
		t.Fatal(err)
	}
	if err := execSQL(server.URL(), "SELECT 1"); err == nil {
		t.Error("the killed server answered")
	}
	if err := server.Start(t.Context()); err != nil {
		t.Fatal(err)
	}
	if n := count(t, server.URL(), "SELECT count(*) FROM logged"); n != 2 {
		t.Errorf("committed rows after a crash = %d, want 2", n)
	}
	// Only crash recovery empties an unlogged table.
	if n := count(t, server.URL(), "SELECT count(*) FROM unlogged"); n != 0 {
		t.Errorf("unlogged rows after Kill = %d, want 0", n)
	}
}

type outcome struct {
	testing.TB
	failed, skipped bool
}

func (o *outcome) Fatalf(string, ...any) { o.failed = true }
func (o *outcome) Skip(...any)           { o.skipped = !o.failed }

func TestAMissingToolSkipsButFailsInCI(t *testing.T) {
	log := filepath.Join(t.TempDir(), "skips")
	t.Setenv(SkipLogVar, log)
	t.Setenv("PATH", t.TempDir())

	t.Setenv("CI", "")
	local := &outcome{TB: t}
	Require(local, "tshark")
	logged, _ := os.ReadFile(log)
	if want := "tshark is not installed\t" + t.Name() + "\n"; !local.skipped || string(logged) != want {
		t.Errorf("skipped = %v and logged %q, want a skip and %q", local.skipped, logged, want)
	}

	t.Setenv("CI", "true")
	ci := &outcome{TB: t}
	Require(ci, "tshark")
	if !ci.failed {
		t.Error("with CI=true the test did not fail")
	}
}
