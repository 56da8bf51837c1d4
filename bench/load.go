//go:build linux

package main

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"math/rand/v2"
	"net"
	"runtime"
	"slices"
	"strconv"
	"time"

	"golang.org/x/sync/errgroup"
)

const connections = 32

// turn is what one spell of load measured.
type turn struct {
	rate float64 // requests a second
	p99  time.Duration
	cpu  time.Duration // the server's, for each request
	size int           // of an answer's body, on average
}

// load asks for random subscribers' lists at random TACs, on every connection
// as fast as answers come. It speaks HTTP/1.1 by hand and on one thread: a
// client that cost as much as the servers would hide their differences.
func load(ctx context.Context, s *server, token string, subscribers int, length time.Duration) (turn, error) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	var callers [connections]caller
	team, ctx := errgroup.WithContext(ctx)
	cpu, began := s.cpu(), time.Now()
	for i := range callers {
		team.Go(func() error { return callers[i].run(ctx, s.address, token, subscribers, began.Add(length)) })
	}
	if err := team.Wait(); err != nil {
		return turn{}, err
	}
	took, cpu := time.Since(began), s.cpu()-cpu
	var waits []time.Duration
	bodies := 0
	for _, c := range callers {
		waits, bodies = append(waits, c.waits...), bodies+c.bodies
	}
	n := len(waits)
	return turn{rate: float64(n) / took.Seconds(), p99: quantile(waits, 0.99), cpu: cpu / time.Duration(n), size: bodies / n}, nil
}

// caller is one connection.
type caller struct {
	waits  []time.Duration
	bodies int
}

func (c *caller) run(ctx context.Context, address, token string, subscribers int, until time.Time) (err error) {
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", address)
	if err != nil {
		return err
	}
	defer closeInto(&err, conn)
	if err := conn.SetDeadline(until.Add(30 * time.Second)); err != nil {
		return err
	}
	request := fmt.Appendf(nil, "GET /v1/subscriptions/%s/restriction-list?servingPlmn=001-01&tac=000000 HTTP/1.1\r\nHost: %s\r\nAuthorization: Bearer %s\r\n\r\n",
		supiOf(0), address, token)
	imsiEnd, tacEnd := bytes.Index(request, []byte("/restriction")), bytes.Index(request, []byte(" HTTP"))
	answers := bufio.NewReader(conn)
	for sent := time.Now(); len(c.waits) == 0 || sent.Before(until); {
		putDigits(request[imsiEnd-10:imsiEnd], rand.IntN(subscribers), 10)
		putDigits(request[tacEnd-6:tacEnd], 1+rand.IntN(networkTACs), 16)
		if _, err := conn.Write(request); err != nil {
			return err
		}
		size, err := readAnswer(answers)
		if err != nil {
			return err
		}
		now := time.Now()
		c.waits, c.bodies, sent = append(c.waits, now.Sub(sent)), c.bodies+size, now
	}
	return nil
}

func putDigits(field []byte, n, base int) {
	for i := range slices.Backward(field) {
		field[i], n = "0123456789ABCDEF"[n%base], n/base
	}
}

// readAnswer passes over one answer, which must be a 200, and returns the length of its body.
func readAnswer(r *bufio.Reader) (int, error) {
	line, err := r.ReadSlice('\n')
	if err == nil && !bytes.HasPrefix(line, []byte("HTTP/1.1 200")) {
		err = fmt.Errorf("the server answered %q", line)
	}
	size := -1
	for err == nil && len(line) > len("\r\n") {
		if value, ok := bytes.CutPrefix(line, []byte("Content-Length: ")); ok {
			size, _ = strconv.Atoi(string(bytes.TrimSpace(value))) // net/http wrote it
		}
		line, err = r.ReadSlice('\n')
	}
	if err != nil {
		return 0, err
	}
	return r.Discard(size) // which refuses the -1 of a chunked answer
}
