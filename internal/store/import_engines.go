package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"strings"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"
	"gorm.io/gorm"
)

// manyRows are rows that go past gorm, whose reflection would cost more than the database's work.
type manyRows struct {
	table   string
	columns []string
	count   int
	fill    func(i int, row []any) // sets every column
}

// beginImport has the server probe the connection. No timeout ends a COPY that waits for data,
// so a process that is cut off would otherwise hold the lock until a writer evicts it.
func (*postgresEngine) beginImport(tx *gorm.DB) error {
	return tx.Exec("SELECT set_config('tcp_keepalives_idle', '5', true), set_config('tcp_keepalives_interval', '2', true), " +
		"set_config('tcp_keepalives_count', '3', true)").Error
}

// endImport has prepared statements planned again: a plan made for a small table would scan a large one.
func (*postgresEngine) endImport(tx *gorm.DB) error {
	return tx.Exec("ANALYZE (SKIP_LOCKED) subscriptions (supi, profile)").Error
}

func (*postgresEngine) insert(tx *gorm.DB, conn *sql.Conn, rows manyRows) error {
	row := make([]any, len(rows.columns))
	source := pgx.CopyFromSlice(rows.count, func(i int) ([]any, error) {
		rows.fill(i, row)
		return row, nil
	})
	return conn.Raw(func(raw any) error {
		driver, ok := raw.(*stdlib.Conn)
		if !ok {
			return errors.New("the connection is not one of pgx")
		}
		_, err := driver.Conn().CopyFrom(tx.Statement.Context, pgx.Identifier{rows.table}, rows.columns, source)
		return err
	})
}

func (*postgresEngine) whereSUPI(tx *gorm.DB, supis []string) *gorm.DB {
	return tx.Where("supi = ANY (ARRAY (SELECT json_array_elements_text(?::json)))", jsonArray(supis))
}

func (*sqliteEngine) beginImport(*gorm.DB) error { return nil }

func (*sqliteEngine) endImport(*gorm.DB) error { return nil }

func (*sqliteEngine) insert(tx *gorm.DB, _ *sql.Conn, rows manyRows) error {
	// The driver would watch a context that can end anew for each row. Its end still rolls tx back.
	ctx := context.WithoutCancel(tx.Statement.Context)
	statement, err := tx.Statement.ConnPool.PrepareContext(ctx,
		"INSERT INTO "+rows.table+" ("+strings.Join(rows.columns, ", ")+") VALUES (?"+strings.Repeat(", ?", len(rows.columns)-1)+")")
	if err != nil {
		return err
	}
	defer func() { _ = statement.Close() }() // the transaction's end frees it in any case
	row := make([]any, len(rows.columns))
	for i := range rows.count {
		rows.fill(i, row)
		if _, err := statement.ExecContext(ctx, row...); err != nil {
			return err
		}
	}
	return nil
}

func (*sqliteEngine) whereSUPI(tx *gorm.DB, supis []string) *gorm.DB {
	return tx.Where("supi IN (SELECT value FROM json_each(?))", jsonArray(supis))
}

// jsonArray makes one parameter of what would be thousands.
func jsonArray(items []string) string {
	text, _ := json.Marshal(items) //nolint:errchkjson // strings can't fail
	return string(text)
}
