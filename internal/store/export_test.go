package store

import (
	"context"
	"time"
)

// PruneOneBatchOfAudit shows the audit log as it is between two batches.
func (s *Store) PruneOneBatchOfAudit(ctx context.Context, keep time.Duration) error {
	db := s.db.WithContext(ctx)
	old, err := s.expired(db, auditRow{}.TableName(), keep)
	if err != nil {
		return err
	}
	return dropAudit(db, old[len(old)-1]).Error
}
