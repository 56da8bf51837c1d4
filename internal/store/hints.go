package store

import (
	"context"
	"sync"
)

// Listen calls hint soon after other processes commit, until ctx ends. It is only a hint: it
// misses commits while the connection is down, and returns early where it can't work (SQLite, PgBouncer).
func (s *Store) Listen(ctx context.Context, hint func()) {
	s.engine.listen(ctx, s.log, hint)
}

// OnCommit has f called after each write through this Store, before that write returns, until
// stop is called. f must not block.
func (s *Store) OnCommit(f func(Position)) (stop func()) {
	h := &s.hooks
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.funcs == nil {
		h.funcs = map[*func(Position)]struct{}{}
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
	funcs map[*func(Position)]struct{}
}

func (h *commitHooks) run(pos Position) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for f := range h.funcs {
		(*f)(pos)
	}
}
