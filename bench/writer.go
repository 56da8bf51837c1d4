//go:build linux

package main

import (
	"context"
	"errors"
	"math/rand/v2"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/amf-mrl/amf-mrl/api/client"
	"github.com/amf-mrl/amf-mrl/ident"
	"github.com/amf-mrl/amf-mrl/subscription"
)

const writesPerSecond = 100

// writer disturbs a server, and counts what it achieved.
type writer struct {
	written int
	spent   time.Duration
	turns   int
}

func (w *writer) rate() float64 { return float64(w.written) / w.spent.Seconds() }

// during returns a turn at the load in which writes are sent on schedule,
// whether or not the last has been answered, and the policy changes halfway.
func (w *writer) during(ctx context.Context, b *bout) contender {
	return func() (turn, error) {
		var writes errgroup.Group
		n := max(1, int(b.round.Seconds()*writesPerSecond))
		subs := make([]subscription.Subscription, n) // made ahead, since the load shares this process
		for i := range subs {
			subs[i] = subscriptionOf(rand.IntN(b.population.subscribers), rand.IntN(sharedRecords))
		}
		w.turns++
		changed := policy(0, []ident.RAT{ident.NRU, ident.EUTRAU}[w.turns%2])
		began := time.Now()
		writes.Go(func() error {
			for i, sub := range subs {
				time.Sleep(time.Until(began.Add(time.Duration(i) * time.Second / writesPerSecond)))
				writes.Go(func() (err error) {
					if _, err = b.client.PutSubscription(ctx, sub, client.Condition{}); err == nil && i == n/2 {
						_, err = b.client.PutPolicy(ctx, changed, client.Condition{})
					}
					return err
				})
			}
			return nil
		})
		var took time.Duration
		done := make(chan error, 1)
		go func() {
			err := writes.Wait()
			took = time.Since(began)
			done <- err
		}()
		got, err := b.loadOn(ctx, b.ours)()
		err = errors.Join(err, <-done)
		w.written, w.spent = w.written+n, w.spent+took
		return got, err
	}
}
