package main

import (
	"io"
	"os"
	"sync"
	"time"

	"github.com/mattn/go-isatty"
	"github.com/schollz/progressbar/v3"
)

// meter shows one bar after another on a terminal, and nothing anywhere else.
type meter struct {
	out   io.Writer  // nil unless a terminal
	mu    sync.Mutex // an upload can still be read after its refusal has come
	label string
	bar   *progressbar.ProgressBar
}

func newMeter(w io.Writer) *meter {
	if isTerminal(w) {
		return &meter{out: w}
	}
	return &meter{}
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && isatty.IsTerminal(file.Fd())
}

// bytes shows bytes moved; a total of 0 is unknown.
func (m *meter) bytes(label string, done, total int64) {
	m.show(label, done, total, progressbar.OptionShowBytes(true))
}

// records shows records written; a total of 0 is unknown.
func (m *meter) records(label string, done, total int64) {
	m.show(label, done, total, progressbar.OptionShowCount())
}

// show passes over the bar's errors: a terminal that fails must not fail the work.
func (m *meter) show(label string, done, total int64, unit progressbar.Option) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.out == nil {
		return
	}
	if label != m.label {
		m.erase()
		if total == 0 {
			total = -1 // a spinner
		}
		m.label, m.bar = label, progressbar.NewOptions64(total, unit, progressbar.OptionSetWriter(m.out),
			progressbar.OptionSetDescription(label), progressbar.OptionSetWidth(24), progressbar.OptionSetSpinnerChangeInterval(0),
			progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionSetRenderBlankState(true))
	}
	_ = m.bar.Set64(done)
}

// stop takes the bar off the screen for good.
func (m *meter) stop() {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.erase()
	m.out = nil
}

func (m *meter) erase() {
	if m.bar != nil {
		_, _ = io.WriteString(m.out, "\r\x1b[K")
	}
	m.label, m.bar = "", nil
}

// tally is a writer that only counts.
type tally struct {
	total int64
	tell  func(total int64)
}

func (t *tally) Write(p []byte) (int, error) {
	t.total += int64(len(p))
	t.tell(t.total)
	return len(p), nil
}
