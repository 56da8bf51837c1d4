package store

import (
	"context"
	"fmt"
	"strconv"
	"time"

	"gorm.io/gorm"
)

var (
	errStandby   = fmt.Errorf("%w: it is a standby, which may be behind; connect to the primary", ErrUnavailable)
	errRestoring = fmt.Errorf("%w: a table or its primary key is missing, as it is during a restore", ErrUnavailable)
)

// writerLockClass is "amrw". Each writer shares an advisory lock of this class, which marks its
// session as ours to end. The other half of the key is the schema.
const writerLockClass = 0x616d7277

// healthColumns fills a health. A restore that is not one transaction fills the tables one by one,
// state before subscriptions, and adds each primary key only once its table is full.
const healthColumns = `clock_timestamp() AS now, pg_is_in_recovery() AS standby,
	(SELECT count(*) = 7 FROM pg_class WHERE oid IN (to_regclass('state_pk'), to_regclass('policy_pk'), to_regclass('profiles_pk'),
		to_regclass('subscriptions_pk'), to_regclass('tokens_pk'), to_regclass('changes_pk'), to_regclass('audit_pk'))) AS whole`

type health struct {
	Now            time.Time
	Standby, Whole bool
	// If they were asked for:
	Position
	AtMicros int64
}

func checkHealth(query *gorm.DB) (h health, err error) {
	switch err := query.Scan(&h).Error; {
	case err != nil:
		return health{}, err
	case h.Standby:
		return health{}, errStandby
	case !h.Whole:
		return health{}, errRestoring
	}
	return h, nil
}

func (*postgresEngine) check(db *gorm.DB) (time.Time, error) {
	h, err := checkHealth(db.Raw("SELECT " + healthColumns))
	return h.Now, err
}

func (*postgresEngine) head(db *gorm.DB) (Position, error) {
	h, err := checkHealth(db.Raw("SELECT revision, stamp, " + healthColumns + " FROM state"))
	return h.Position, err
}

// beginWrite does its settings before it waits for the row, as Postgres computes a row's columns
// before it locks it, and again if the row changed meanwhile. It has the server end a transaction
// whose process was cut off, which would otherwise hold the lock until TCP gave up. It has the commit
// wait for the disk whatever the server's default. Postgres sends the notification only on commit.
func (p *postgresEngine) beginWrite(tx *gorm.DB) (stateRow, time.Time, error) {
	limit := strconv.FormatInt(p.timeout.Milliseconds(), 10)
	h, err := checkHealth(tx.Raw("SELECT revision, stamp, at_micros, "+healthColumns+`,
		set_config('idle_in_transaction_session_timeout', ?, true) AS idle, set_config('lock_timeout', ?, true) AS wait,
		CASE current_setting('synchronous_commit') WHEN 'off' THEN set_config('synchronous_commit', 'local', true) END AS durable,
		pg_advisory_xact_lock_shared(?, hashtext(current_schema()))::text AS marked, pg_notify(?, ?)::text AS notified
		FROM state FOR UPDATE OF state`,
		limit, limit, writerLockClass, notifyChannel, p.sender))
	return stateRow{ID: onlyRow, Revision: h.Revision, Stamp: h.Stamp, AtMicros: h.AtMicros}, h.Now, err
}

// evictStalled ends the session of a writer that went silent in the middle of a statement, such as
// a COPY, which no timeout of Postgres does. The limits are those at which its own process gives up.
func (p *postgresEngine) evictStalled(ctx context.Context, db *gorm.DB) (evicted bool, err error) {
	var ended []bool
	err = db.WithContext(ctx).Raw(`SELECT pg_terminate_backend(a.pid) FROM pg_locks l JOIN pg_stat_activity a USING (pid)
		WHERE l.locktype = 'advisory' AND l.classid = ?::int::oid AND l.objid = hashtext(current_schema())::oid
		AND a.datname = current_database() AND extract(epoch FROM clock_timestamp() - a.state_change) >
			CASE a.wait_event WHEN 'ClientRead' THEN ?::float8 WHEN 'ClientWrite' THEN ?::float8 END`,
		writerLockClass, p.timeout.Seconds(), longStep*p.timeout.Seconds()).Scan(&ended).Error
	return len(ended) > 0, err
}
