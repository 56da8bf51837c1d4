package store

import "sync/atomic"

const (
	// maxImports bounds memory: each holds its file's SUPIs and distinct records.
	maxImports = 2
	// maxExports leaves connections for the followers: each keeps one for as long as its reader takes.
	maxExports = 4
)

// ReserveImport takes one of this process's few places for an import, or fails with *BusyError.
// Call it before building a Batch from what a client sends.
func (s *Store) ReserveImport() (release func(), err error) {
	return reserve(&s.imports, maxImports, "imports")
}

func reserve(running *atomic.Int32, limit int, work string) (release func(), err error) {
	if int(running.Add(1)) > limit {
		running.Add(-1)
		return nil, &BusyError{Work: work, Limit: limit}
	}
	return func() { running.Add(-1) }, nil
}
