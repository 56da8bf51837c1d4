package replica

import (
	"fmt"
	"iter"
	"maps"
	"strconv"

	"github.com/amf-mrl/amf-mrl/compose"
	"github.com/amf-mrl/amf-mrl/internal/store"
	"github.com/amf-mrl/amf-mrl/subscription"
)

// Census is every record at one revision, for work that takes too long to do under the lock.
type Census struct {
	Revision store.Revision
	// Policy is nil, and a profile is absent, when it is unreadable.
	Policy   *compose.Evaluator
	Profiles map[subscription.Name]*subscription.Profile
	// Bodies has the text of each distinct subscription, for store.ParseSubscription.
	Bodies []string

	subscribers index
}

// Census copies the index, and shares the records themselves.
func (r *Replica) Census() (*Census, error) {
	r.mu.RLock()
	defer r.mu.RUnlock()
	if err := r.unfit(r.lag()); err != nil {
		return nil, fmt.Errorf("take a census: %w", err)
	}
	d := r.data
	c := &Census{
		Revision: d.position.Revision, Policy: d.policy.value,
		Profiles:    make(map[subscription.Name]*subscription.Profile, len(d.profiles)),
		Bodies:      make([]string, len(d.bodies.all)),
		subscribers: index{imsis: maps.Clone(d.subscribers.imsis), others: maps.Clone(d.subscribers.others)},
	}
	for name, profile := range d.profiles {
		if profile.err == nil {
			c.Profiles[name] = profile.value
		}
	}
	for i := range d.bodies.all {
		c.Bodies[i] = d.bodies.all[i].text
	}
	return c, nil
}

// Subscribers yields each SUPI, in no order, with the index of its body. The
// SUPI's memory is used again for the next.
func (c *Census) Subscribers() iter.Seq2[[]byte, int] {
	return func(yield func([]byte, int) bool) {
		var supi []byte
		for key, id := range c.subscribers.imsis {
			if supi = unpackIMSI(supi[:0], key); !yield(supi, int(id)) {
				return
			}
		}
		for other, id := range c.subscribers.others {
			if supi = append(supi[:0], other...); !yield(supi, int(id)) {
				return
			}
		}
	}
}

// unpackIMSI appends the SUPI that packIMSI made key of.
func unpackIMSI(dst []byte, key uint64) []byte {
	const widest = 1e15 // added to keep the leading zeros
	digits := strconv.AppendUint(make([]byte, 0, 16), widest+key>>4, 10)
	return append(append(dst, "imsi-"...), digits[len(digits)-int(key&0xF):]...)
}
