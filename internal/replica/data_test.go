package replica

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

func TestIndexKeepsSUPIsApart(t *testing.T) {
	supis := []string{"imsi-001010", "imsi-0001010", "imsi-01010", "imsi-999999999999999", "imsi-9999999999999999", "imsi-00100:", "nai-001010"}
	x := newIndex()
	for i, supi := range supis {
		x.set(supi, bodyID(i))
	}
	for i, supi := range supis {
		if id, found := x.get(supi); !found || id != bodyID(i) {
			t.Errorf("%s: got %d, %v", supi, id, found)
		}
	}
}

func TestBodiesAreSharedBoundedAndFreed(t *testing.T) {
	const subscribers, profiles, cacheable = 50, 20, 5
	text := func(profile string) string { return `{"profile":"` + profile + `"}` }
	d := newData()
	d.bodies = newBodies(cacheable * parsedCost(text("p00")))
	want := map[string]string{}
	random := rand.New(rand.NewPCG(1, 2))

	for range 2000 {
		supi := fmt.Sprintf("imsi-00101%d", random.IntN(subscribers))
		if random.IntN(3) == 0 {
			d.deleteSubscription(supi)
			delete(want, supi)
		} else {
			want[supi] = fmt.Sprintf("p%02d", random.IntN(profiles))
			d.putSubscription(supi, text(want[supi]))
		}
		distinct := map[string]bool{}
		for supi, profile := range want {
			id, _ := d.subscribers.get(supi)
			if sub, err := d.bodies.parsed(id); err != nil || string(sub.Profile) != profile {
				t.Fatalf("%s: got %v, %v, want profile %s", supi, sub, err, profile)
			}
			distinct[profile] = true
		}
		cached := 0
		for i := range d.bodies.all {
			if d.bodies.all[i].parsed.Load() != nil {
				cached++
			}
		}
		live := len(d.bodies.all) - len(d.bodies.free)
		if live != len(distinct) || len(d.bodies.byHash) != live || len(d.bodies.all) > profiles || cached > cacheable {
			t.Fatalf("%d distinct records in %d bodies, %d hashes and %d slots; %d parsed",
				len(distinct), live, len(d.bodies.byHash), len(d.bodies.all), cached)
		}
	}
}
