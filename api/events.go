package api

import (
	"context"
	"errors"
	"net/http"
	"time"

	"github.com/gin-gonic/gin"
)

var errSlowReader = errors.New("the reader takes nothing")

// eventWriter writes an answer that has no end, under a deadline for each write in place of the
// server's timeouts. Where a connection has no deadlines it does without.
type eventWriter struct {
	w       http.ResponseWriter
	control *http.ResponseController
	limit   time.Duration
	last    time.Time // when a write last ended
}

func startEvents(c *gin.Context, limit time.Duration) *eventWriter {
	c.Header("Content-Type", "text/event-stream")
	c.Header("Cache-Control", "no-store")
	c.Header("X-Accel-Buffering", "no")
	c.Writer.WriteHeaderNow()
	var w http.ResponseWriter = c.Writer
	if wrapper, ok := w.(interface{ Unwrap() http.ResponseWriter }); ok {
		w = wrapper.Unwrap() // gin's Flush hides errors
	}
	out := &eventWriter{w: w, control: http.NewResponseController(w), limit: limit}
	_ = out.control.SetReadDeadline(time.Time{})
	return out
}

// write sends text now. It gives up when ctx ends, or at the limit with errSlowReader.
func (e *eventWriter) write(ctx context.Context, text []byte) error {
	deadline := time.Now().Add(e.limit)
	_ = e.control.SetWriteDeadline(deadline)
	cut := make(chan struct{})
	stop := context.AfterFunc(ctx, func() {
		defer close(cut)
		e.finish()
	})
	_, err := e.w.Write(text)
	if err == nil {
		err = e.control.Flush()
	}
	if !stop() {
		<-cut // the writer must not be touched once the handler has returned
	}
	// In HTTP/2 a deadline that passes resets the stream, even an idle one.
	_ = e.control.SetWriteDeadline(time.Time{})
	if e.last = time.Now(); err != nil && !e.last.Before(deadline) {
		return errSlowReader
	}
	return err
}

// finish leaves a reader a moment to take what is being written, and the end of the answer.
func (e *eventWriter) finish() {
	_ = e.control.SetWriteDeadline(time.Now().Add(250 * time.Millisecond))
}
