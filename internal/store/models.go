package store

import (
	"strings"
	"time"
	"unicode/utf8"

	"gorm.io/gorm"
)

// The gorm models. The SQL in migrations/ defines and explains their tables.

// onlyRow is the id in the tables that have one row.
const onlyRow = 1

type stateRow struct {
	ID       int `gorm:"primaryKey;autoIncrement:false"`
	Revision Revision
	Stamp    Stamp
	AtMicros int64
}

type policyRow struct {
	ID       int `gorm:"primaryKey;autoIncrement:false"`
	Body     string
	Revision Revision
	Stamp    Stamp
}

type profileRow struct {
	Name     string `gorm:"primaryKey"`
	Areas    string
	Body     string
	Revision Revision
}

type subscriptionRow struct {
	SUPI     string `gorm:"primaryKey;column:supi"`
	Profile  *string
	Areas    string
	Body     string
	Revision Revision
}

type tokenRow struct {
	ID        string `gorm:"primaryKey"`
	Name      string
	Role      string
	Hash      string
	CreatedAt time.Time
	RevokedAt *time.Time
	Revision  Revision
}

type changeRow struct {
	Revision    Revision `gorm:"primaryKey;autoIncrement:false"`
	Seq         int      `gorm:"primaryKey;autoIncrement:false"`
	Stamp       Stamp
	ParentStamp Stamp
	At          time.Time
	Kind        Kind
	Key         string
	Action      Action
}

type auditRow struct {
	Revision       Revision `gorm:"primaryKey;autoIncrement:false"`
	Seq            int      `gorm:"primaryKey;autoIncrement:false"`
	At             time.Time
	Actor          Actor
	Kind           Kind
	Key            string
	Action         Action
	BeforeRevision *int64
	BeforeBody     *string
	AfterBody      *string
}

func (stateRow) TableName() string        { return "state" }
func (policyRow) TableName() string       { return "policy" }
func (profileRow) TableName() string      { return "profiles" }
func (subscriptionRow) TableName() string { return "subscriptions" }
func (tokenRow) TableName() string        { return "tokens" }
func (changeRow) TableName() string       { return "changes" }
func (auditRow) TableName() string        { return "audit" }

// first returns a row that the query selects, or nil.
func first[Row any](query *gorm.DB) (*Row, error) {
	var row Row
	result := query.Limit(1).Find(&row)
	if result.Error != nil || result.RowsAffected == 0 {
		return nil, result.Error
	}
	return &row, nil
}

// byKey returns the row with that key, or nil.
func byKey[Row any](db *gorm.DB, column, key string) (*Row, error) {
	if !storable(key) {
		return nil, nil
	}
	return first[Row](db.Where(column+" = ?", key))
}

// storable reports whether Postgres takes s as text. No key is otherwise.
func storable(s string) bool {
	return utf8.ValidString(s) && !strings.ContainsRune(s, 0)
}

const defaultPage = 100

// page returns up to limit rows, and whether the query has more.
func page[Row any](query *gorm.DB, limit int) (rows []Row, more bool, err error) {
	if limit <= 0 {
		limit = defaultPage
	}
	if err := query.Limit(limit + 1).Find(&rows).Error; err != nil {
		return nil, false, err
	}
	return rows[:min(limit, len(rows))], len(rows) > limit, nil
}
