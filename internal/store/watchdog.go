package store

import (
	"context"
	"time"
)

// longStep is how many timeouts a step may take that goes over a whole table.
const longStep = 6

// watchdog bounds each step of long work, rather than the whole of it.
type watchdog struct {
	timer  *time.Timer
	limit  time.Duration
	cancel context.CancelCauseFunc
}

// watch returns a context that ends when the watchdog goes unfed for the store's timeout.
func (s *Store) watch(ctx context.Context) (context.Context, *watchdog) {
	ctx, cancel := context.WithCancelCause(ctx)
	timer := time.AfterFunc(s.timeout, func() { cancel(context.DeadlineExceeded) })
	return ctx, &watchdog{timer: timer, limit: s.timeout, cancel: cancel}
}

// feed begins a step.
func (w *watchdog) feed() { w.timer.Reset(w.limit) }

// feedFor begins a step that may take as long as several.
func (w *watchdog) feedFor(steps int) { w.timer.Reset(time.Duration(steps) * w.limit) }

// rest begins a wait for something other than the database.
func (w *watchdog) rest() { w.timer.Stop() }

func (w *watchdog) stop() {
	w.timer.Stop()
	w.cancel(nil)
}
