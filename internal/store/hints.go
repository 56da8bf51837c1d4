package store

import (
	"context"
	"sync"
)

// Listen calls hint soon after a commit through any other Store, until ctx ends. It is only a hint: it
// misses commits while the connection is down, and returns early where it can't work (SQLite, PgBouncer).
func (s *Store) Listen(ctx context.Context, hint func()) {
	s.engine.listen(ctx, s.log, hint)
}

// Commit is a write that was made through this Store.
type Commit struct {
	Parent, Position Position
	// Subscriptions is all that it changed, or nil if it changed any other kind of record.
	Subscriptions []Record
}

func (tx *writeTx) commit() Commit {
	c := Commit{Parent: Position{Revision: tx.pos.Revision - 1, Stamp: tx.parent}, Position: tx.pos}
	for _, row := range tx.audit {
		if row.Kind != KindSubscription {
			c.Subscriptions = nil
			break
		}
		record := Record{Key: row.Key, Deleted: row.AfterBody == nil}
		if !record.Deleted {
			record.Body = *row.AfterBody
		}
		c.Subscriptions = append(c.Subscriptions, record)
	}
	return c
}

// OnCommit has f called after each write through this Store, before that write returns, until
// stop is called. f must not block.
func (s *Store) OnCommit(f func(Commit)) (stop func()) {
	h := &s.hooks
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.funcs == nil {
		h.funcs = map[*func(Commit)]struct{}{}
	}
	h.funcs[&f] = struct{}{}
	return func() {
		h.mu.Lock()
		defer h.mu.Unlock()
		delete(h.funcs, &f)
	}
}

type commitHooks struct {
	mu    sync.Mutex
	funcs map[*func(Commit)]struct{}
}

func (h *commitHooks) run(commit Commit) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for f := range h.funcs {
		(*f)(commit)
	}
}
