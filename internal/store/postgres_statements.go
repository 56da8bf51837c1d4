package store

import (
	"context"
	"database/sql"
	"fmt"
	"strings"

	"github.com/jackc/pgx/v5"
	"gorm.io/gorm"
)

// prepared has tx keep its statements prepared on the connection, unless a pooler is in between,
// whose sessions change under us. Parsing and planning are most of what a write costs Postgres.
// Searches are not prepared, since their best plan depends on their arguments.
func (p *postgresEngine) prepared(tx *gorm.DB) *gorm.DB {
	if p.hosts.pooled.Load() {
		return tx
	}
	// Naming the columns keeps a statement valid when a newer replica's migration adds one.
	tx = tx.Session(&gorm.Session{QueryFields: true, Context: tx.Statement.Context})
	tx.Statement.ConnPool = preparing{tx.Statement.ConnPool}
	return tx
}

// preparing gives pgx its execution mode, which it takes as a first argument.
type preparing struct{ gorm.ConnPool }

func cached(args []any) []any { return append([]any{pgx.QueryExecModeCacheStatement}, args...) }

func (p preparing) ExecContext(ctx context.Context, query string, args ...any) (sql.Result, error) {
	return p.ConnPool.ExecContext(ctx, query, cached(args)...)
}

func (p preparing) QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error) {
	return p.ConnPool.QueryContext(ctx, query, cached(args)...)
}

// together makes one statement of several, each but the last a WITH query.
func (*postgresEngine) together(tx *gorm.DB, statements []statement) error {
	dry := tx.Session(&gorm.Session{DryRun: true})
	dry.CreateBatchSize = 0 // a batched Create does not show its statement
	var with []string
	var parts []any
	for i, build := range statements {
		part := build(dry)
		if part.Error != nil {
			return part.Error
		}
		with, parts = append(with, fmt.Sprintf("part%d AS (?)", i)), append(parts, part)
	}
	return tx.Exec("WITH "+strings.Join(with[:len(with)-1], ", ")+" ?", parts...).Error
}

// throughPooler reports whether conn ends at a pooler, which makes up the process id that it announces.
func throughPooler(ctx context.Context, conn *pgx.Conn) (bool, error) {
	var pid int64
	err := conn.QueryRow(ctx, "SELECT pg_backend_pid()").Scan(&pid)
	return pid != int64(conn.PgConn().PID()), err
}
