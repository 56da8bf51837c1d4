package client_test

import (
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"
	"time"

	"github.com/amf-mrl/amf-mrl/api/client"
	"github.com/amf-mrl/amf-mrl/subscription"
)

// script serves its steps in turn, the last one for good, and counts the requests.
func script(t *testing.T, steps ...http.HandlerFunc) (url string, calls *atomic.Int32) {
	calls = new(atomic.Int32)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(io.Discard, r.Body)
		steps[min(int(calls.Add(1)), len(steps))-1](w, r)
	}))
	t.Cleanup(server.Close)
	return server.URL, calls
}

func answer(status int, body string, header ...string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		for i := 0; i < len(header); i += 2 {
			w.Header().Set(header[i], header[i+1])
		}
		w.WriteHeader(status)
		_, _ = io.WriteString(w, body)
	}
}

func hang(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }

func drop(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }

func errOf[T any](_ T, err error) error { return err }

func TestWhatIsRepeated(t *testing.T) {
	ctx, sub := t.Context(), subscription.Subscription{SUPI: alice}
	type use = func(*client.Client) error
	list := func(c *client.Client) error { return errOf(c.List(ctx, alice, atHome)) }
	remove := func(c *client.Client) error { return errOf(c.DeleteSubscription(ctx, alice, always)) }
	putIf := func(cond client.Condition) use {
		return func(c *client.Client) error { return errOf(c.PutSubscription(ctx, sub, cond)) }
	}
	for name, tc := range map[string]struct {
		use   use
		fault http.HandlerFunc
		calls int32
	}{
		"list, 503":         {list, answer(503, "<html>"), 3},
		"list, dropped":     {list, drop, 3},
		"list, 500":         {list, answer(500, ""), 1},
		"list, 404":         {list, answer(404, ""), 1},
		"list, unasked 304": {list, answer(304, ""), 1},
		"list, empty 200":   {list, answer(200, "{}"), 1},
		"list, long wait":   {list, answer(503, "", "Retry-After", "3600"), 1},
		"put, dropped":      {putIf(always), drop, 3},
		"if-match, dropped": {putIf(client.Condition{IfMatch: `"a"`}), drop, 1},
		"if-absent, 503":    {putIf(client.Condition{IfAbsent: true}), answer(503, ""), 1},
		"delete, dropped":   {remove, drop, 1},
		"delete, 429":       {remove, answer(429, ""), 3},
	} {
		url, calls := script(t, tc.fault)
		err := tc.use(connect(t, url, client.Options{}))
		if err == nil || errors.Is(err, client.ErrNotModified) || calls.Load() != tc.calls {
			t.Errorf("%s: %d calls, want %d; error %v", name, calls.Load(), tc.calls, err)
		}
	}
}

func TestDeleteIsRepeatedWhenNothingWasSent(t *testing.T) {
	url, _ := script(t, answer(204, "", "X-Revision", "7"))
	var dials atomic.Int32
	transport := &http.Transport{DialContext: func(ctx context.Context, network, addr string) (net.Conn, error) {
		if dials.Add(1) == 1 {
			return nil, &net.OpError{Op: "dial", Err: errors.New("refused")}
		}
		return new(net.Dialer).DialContext(ctx, network, addr)
	}}
	c := connect(t, url, client.Options{HTTPClient: &http.Client{Transport: transport}})
	if revision := must(c.DeleteSubscription(t.Context(), alice, always)); revision != 7 {
		t.Errorf("revision %d", revision)
	}
}

func TestTimeoutThenRetryAfter(t *testing.T) {
	url, _ := script(t, hang, answer(503, "", "Retry-After", "1"), answer(200, `{"hex": "0000f110"}`, "X-Stale", "true"))
	began := time.Now()
	list := must(connect(t, url, client.Options{Timeout: 300 * time.Millisecond, Attempts: 6}).List(t.Context(), alice, atHome))
	if waited := time.Since(began); !list.Stale || waited < time.Second {
		t.Errorf("got %+v after %v", list, waited)
	}
}

func TestAWaitPastTheDeadlineReturnsTheProblem(t *testing.T) {
	url, _ := script(t, answer(503, `{"cause": "DATA_TOO_STALE"}`, "Retry-After", "25"))
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Second)
	defer cancel()
	_, err := connect(t, url, client.Options{}).List(ctx, alice, atHome)
	if p := wantProblem(t, err, 503, "DATA_TOO_STALE"); p.RetryAfter != 25*time.Second || ctx.Err() != nil {
		t.Errorf("got %+v, %v", p, ctx.Err())
	}
}

func TestRedirects(t *testing.T) {
	elsewhere, leaked := script(t, answer(204, ""))
	for _, tc := range []struct {
		status   int
		to       string
		followed bool
	}{{307, elsewhere, false}, {302, "/moved", false}, {307, "/moved", true}} {
		url, _ := script(t, answer(tc.status, "", "Location", tc.to), answer(204, ""))
		_, err := connect(t, url, client.Options{HTTPClient: new(http.Client)}).DeleteSubscription(t.Context(), alice, always)
		if (err == nil) != tc.followed || leaked.Load() != 0 {
			t.Errorf("%+v: %v; %d calls elsewhere", tc, err, leaked.Load())
		}
	}
}

func TestUnknownMembers(t *testing.T) {
	url, _ := script(t,
		answer(200, `{"hex": "0000f110", "x": 1, "ie": {"x": 1}, "nas": {"x": 1}, "unenforced": [{"code": "X", "plmn": "001-01", "x": 1}]}`),
		answer(200, `{"verdict": "REJECTED", "reason": "X", "x": 1}`),
		answer(200, `{"mpsPriority": true, "plmns": {"*": {"barred": true, "x": 1}}}`),
		answer(200, `{"strict": true, "x": 1}`))
	c, ctx := connect(t, url, client.Options{}), t.Context()
	if list := must(c.List(ctx, alice, atHome)); list.Unenforced[0].Code != "X" {
		t.Errorf("got %+v", list)
	}
	if d := must(c.CheckAccess(ctx, alice, parse[client.AccessRequest](`{"servingPlmn": "001-01"}`))); d.Reason != "X" {
		t.Errorf("got %+v", d)
	}
	if rec := must(c.Subscription(ctx, alice)); !rec.Partial || !rec.Value.MPSPriority || len(rec.Value.PLMNs) != 1 {
		t.Errorf("got %+v", rec)
	}
	if rec := must(c.Policy(ctx)); !rec.Partial || !rec.Value.Strict {
		t.Errorf("got %+v", rec)
	}
}
