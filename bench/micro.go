//go:build linux

package main

import (
	"fmt"
	"runtime"
	"time"
)

// cost is what one call takes.
type cost struct {
	time   time.Duration
	allocs uint64
}

func (c cost) String() string { return fmt.Sprintf("%s, %d allocations", brief(c.time), c.allocs) }

// costs gives each function its turns in rotation, so that the machine's moods
// fall on all alike, and returns the median of each.
func costs(s settings, calls ...func() error) ([]cost, error) {
	samples := make([][]time.Duration, len(calls))
	out := make([]cost, len(calls))
	for range s.rounds {
		for i, call := range calls {
			var before, after runtime.MemStats
			runtime.GC()
			runtime.ReadMemStats(&before)
			n, start := 0, time.Now()
			for ; n == 0 || time.Since(start) < s.round/10; n += 256 {
				for range 256 {
					if err := call(); err != nil {
						return nil, err
					}
				}
			}
			samples[i] = append(samples[i], time.Since(start)/time.Duration(n))
			runtime.ReadMemStats(&after)
			out[i] = cost{median(samples[i]), (after.Mallocs - before.Mallocs) / uint64(n)}
		}
	}
	return out, nil
}
