package store

import (
	"maps"

	"github.com/amf-mrl/amf-mrl/compose"
	"github.com/amf-mrl/amf-mrl/subscription"
)

// settled is what a write learnt of the policy and the profiles. It still holds for the next
// write if that follows directly on a write that changed only subscriptions, which saves a run
// of such writes two queries each. A stamp that was never committed is no write's parent.
type settled struct {
	stamp    Stamp
	policy   *compose.Evaluator
	profiles map[subscription.Name]bool // that exist; replaced, never changed
}

// recall must follow the lock.
func (tx *writeTx) recall() {
	if last := tx.store.settled.Load(); last != nil && last.stamp == tx.parent && tx.routine {
		tx.settled = *last
	}
}

func (tx *writeTx) bequeath() {
	if tx.routine && tx.commit().Subscriptions != nil {
		tx.store.settled.Store(&settled{stamp: tx.pos.Stamp, policy: tx.settled.policy, profiles: tx.settled.profiles})
	}
}

func (tx *writeTx) hasProfile(name subscription.Name) (bool, error) {
	if tx.settled.profiles[name] {
		return true, nil
	}
	row, err := byKey[profileRow](tx.db.Select("name"), "name", string(name))
	if row == nil {
		return false, err
	}
	known := map[subscription.Name]bool{name: true}
	maps.Copy(known, tx.settled.profiles)
	tx.settled.profiles = known
	return true, nil
}
