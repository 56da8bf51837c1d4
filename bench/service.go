//go:build linux

package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/amf-mrl/amf-mrl/api/client"
	"github.com/amf-mrl/amf-mrl/compose"
	"github.com/amf-mrl/amf-mrl/ident"
)

// bout is a filled site with amf-mrl and bare gin running, warmed up.
type bout struct {
	*site
	imported, copied time.Duration
	ours, bare       *server
	client           *client.Client
	size             int
}

func withBout(ctx context.Context, s settings, p population, work func(*bout) error) error {
	return withSite(ctx, s, p, func(t *site) (err error) {
		b := &bout{site: t}
		if b.imported, b.copied, err = t.fill(ctx); err != nil {
			return err
		}
		if b.ours, b.client, err = t.replica(ctx); err != nil {
			return err
		}
		first, err := t.loadOn(ctx, b.ours)()
		if err != nil {
			return err
		}
		b.size = first.size
		if b.bare, err = t.keep(peer{Size: b.size}.start(ctx)); err != nil {
			return err
		}
		return work(b)
	})
}

// preview times the impact preview of a policy that differs in one rule and has moreRules.
func (b *bout) preview(ctx context.Context, moreRules int) (time.Duration, error) {
	return timed(func() error {
		impact, err := b.client.PreviewPolicy(ctx, policy(moreRules, ident.NR))
		if err == nil && (impact.Subscribers != b.population.subscribers || impact.Changed == 0) {
			err = fmt.Errorf("the preview tried %d subscribers and found %d changed", impact.Subscribers, impact.Changed)
		}
		return err
	})
}

// report prints the rows that every population has. The targets are set for one of them.
func (b *bout) report(ctx context.Context, r *report, ours, bare standing, withTargets bool) error {
	goal := func(text string, met bool) string {
		if !withTargets {
			return ""
		}
		return target(text, met)
	}
	rate, text := ours.against(bare)
	r.row(fmt.Sprintf("Lists of %d bytes, out of %d subscribers", b.size, b.population.subscribers), ours.String(), "bare gin: "+bare.String(), text, goal("75%", rate >= 0.75))
	tail := float64(ours.p99()) / float64(bare.p99())
	r.row("Their p99", brief(ours.p99()), "bare gin: "+brief(bare.p99()), times(tail), goal("2 times", tail <= 2))
	memory := b.ours.peakMemory()
	r.row("Peak resident memory, starting and serving", megabytes(memory), "", "", goal("300 MB", memory <= 300e6))
	slower := float64(b.imported) / float64(b.copied)
	r.row("Import from CSV", brief(b.imported), "COPY: "+brief(b.copied), times(slower), goal("5 times", slower <= 5))
	r.row("Start to ready", brief(b.ours.started), "", "", goal("5s", b.ours.started <= 5*time.Second))
	took, err := b.preview(ctx, 0)
	if err == nil {
		r.row("Impact preview of a policy change", brief(took), "peak memory then: "+megabytes(b.ours.peakMemory()), "", goal("5s", took <= 5*time.Second))
	}
	return err
}

func measureScale(ctx context.Context, s settings, r *report, p population) error {
	return withBout(ctx, s, p, func(b *bout) error {
		got, err := b.rotate(b.loadOn(ctx, b.ours), b.loadOn(ctx, b.bare))
		if err != nil {
			return err
		}
		return b.report(ctx, r, got[0], got[1], false)
	})
}

func measureService(ctx context.Context, s settings, r *report) error {
	return withBout(ctx, s, population{subscribers: s.subscribers, records: sharedRecords}, func(b *bout) error {
		reader, err := b.keep(peer{Size: b.size, Database: b.postgres.URL()}.start(ctx))
		if err != nil {
			return err
		}
		var writes writer
		got, err := b.rotate(b.loadOn(ctx, b.bare), b.loadOn(ctx, b.ours), writes.during(ctx, b), b.loadOn(ctx, reader))
		if err != nil {
			return err
		}
		bare, ours, disturbed, gorm := got[0], got[1], got[2], got[3]
		if err := b.report(ctx, r, ours, bare, true); err != nil {
			return err
		}
		rate, _ := ours.against(gorm)
		r.row("The same lists", ours.String(), fmt.Sprintf("one gorm read: %.0f/s", gorm.rate()), times(rate), "")
		rate, text := disturbed.against(ours)
		r.row(fmt.Sprintf("The same, during %.0f writes a second and a policy change", writes.rate()), disturbed.String()+", p99 "+brief(disturbed.p99()), "undisturbed", text, target("80%", rate >= 0.8))
		return errors.Join(b.measureManyRules(ctx, r), b.measureLag(ctx, r))
	})
}

func (b *bout) measureManyRules(ctx context.Context, r *report) error {
	const many = 1000
	took, err := b.preview(ctx, many)
	if err != nil {
		return err
	}
	under := func(rules int) contender {
		return func() (turn, error) {
			if _, err := b.client.PutPolicy(ctx, policy(rules, ident.NRU), client.Condition{}); err != nil {
				return turn{}, err
			}
			return b.loadOn(ctx, b.ours)()
		}
	}
	got, err := b.rotate(under(many), under(0))
	if err != nil {
		return err
	}
	_, text := got[0].against(got[1])
	r.row("The same, under 1,000 more rules", got[0].String(), "with 2 rules: "+got[1].String(), text, "")
	r.row("Impact preview of adding those rules", brief(took), "", "", "")
	return nil
}

// measureLag asks a second replica, with no minRevision to prod it, until it has each write.
func (b *bout) measureLag(ctx context.Context, r *report) error {
	_, second, err := b.replica(ctx)
	if err != nil {
		return err
	}
	ask := client.ListRequest{Context: compose.Context{Situation: compose.Situation{ServingPLMN: home}}}
	var lags []time.Duration
	for range 30 * b.rounds {
		sub := subscriptionOf(rand.IntN(b.population.subscribers), rand.IntN(sharedRecords))
		began := time.Now()
		written, err := b.client.PutSubscription(ctx, sub, client.Condition{})
		for seen := int64(0); err == nil && seen < written.Revision; {
			var list *client.List
			if list, err = second.List(ctx, sub.SUPI, ask); err == nil {
				seen = list.Revision
			}
			if time.Since(began) > time.Minute {
				err = errors.New("the second replica does not follow")
			}
		}
		if err != nil {
			return err
		}
		lags = append(lags, time.Since(began))
	}
	r.row("From sending a write to one replica until a second shows it", fmt.Sprintf("median %s, longest %s", brief(median(lags)), brief(quantile(lags, 1))), "", "", "")
	return nil
}
