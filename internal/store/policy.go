package store

import (
	"context"
	"errors"
	"slices"

	"gorm.io/gorm"

	"github.com/amf-mrl/amf-mrl/compose"
	"github.com/amf-mrl/amf-mrl/subscription"
)

// emptyPolicy is the policy of a store that was never given one.
const emptyPolicy = "{}"

// compiledPolicy saves each write from compiling the policy again. It goes by the stamp, since
// a revision can come twice when the database is restored.
type compiledPolicy struct {
	stamp     Stamp
	evaluator *compose.Evaluator
}

// Policy returns the policy, which is empty until one is put.
func (s *Store) Policy(ctx context.Context) (compose.Policy, error) {
	var body string
	err := s.read(ctx, func(db *gorm.DB) (err error) {
		body, err = policyBody(db)
		return err
	})
	if err != nil {
		return compose.Policy{}, err
	}
	// Not compiled, so that a policy which no longer compiles can be fetched and mended.
	return decodeBody(KindPolicy, body, func(*compose.Policy) error { return nil })
}

// PutPolicy replaces the policy. It fails with *InUseError if it lacks an area that a record names.
// There always is a policy, so Created is false; MustNotExist holds until the first is put.
func (s *Store) PutPolicy(ctx context.Context, w Write, policy compose.Policy) (Outcome, error) {
	evaluator, err := compose.Compile(policy)
	if err != nil {
		return Outcome{}, err
	}
	return s.writeRecord(ctx, w, func(tx *writeTx) (Outcome, error) {
		current, err := currentVersion(tx.db, KindPolicy, "")
		if err != nil {
			return Outcome{}, err
		}
		return tx.replacePolicy(w.If, evaluator, current)
	})
}

func (tx *writeTx) replacePolicy(expected Precondition, evaluator *compose.Evaluator, current *version) (Outcome, error) {
	held := current
	if held == nil && !expected.MustNotExist {
		held = &version{body: emptyPolicy}
	}
	if err := expected.check(held); err != nil {
		return Outcome{}, err
	}
	policy := evaluator.Policy()
	if err := tx.checkAreasKept(policy, tx.checkAreasUnused); err != nil {
		return Outcome{}, err
	}
	var profiles []subscription.Name
	if err := tx.db.Model(&profileRow{}).Order("name").Pluck("name", &profiles).Error; err != nil {
		return Outcome{}, err
	}
	warnings := evaluator.Warnings(func(name subscription.Name) bool {
		_, found := slices.BinarySearch(profiles, name)
		return found
	})
	etag, err := tx.putPolicy(policy, current)
	return Outcome{ETag: etag, Warnings: warnings}, err
}

func (tx *writeTx) putPolicy(policy compose.Policy, current *version) (ETag, error) {
	body, err := encodeBody(policy)
	if err != nil {
		return "", err
	}
	tx.record(KindPolicy, "", current, &body)
	tx.settled.policy = nil
	return etagOf(body), upsert(tx.db, &policyRow{ID: onlyRow, Body: body, Revision: tx.pos.Revision, Stamp: tx.pos.Stamp})
}

func policyBody(db *gorm.DB) (string, error) {
	row, err := first[policyRow](db)
	if row == nil {
		return emptyPolicy, err
	}
	return row.Body, nil
}

// policy returns the policy as this transaction sees it.
func (tx *writeTx) policy() (_ *compose.Evaluator, err error) {
	if tx.settled.policy == nil {
		tx.settled.policy, err = tx.readPolicy()
	}
	return tx.settled.policy, err
}

func (tx *writeTx) readPolicy() (*compose.Evaluator, error) {
	var row policyRow // with no row, the stamp is 0
	if err := tx.db.Select("stamp").Find(&row).Error; err != nil {
		return nil, err
	}
	if cached := tx.store.compiled.Load(); cached != nil && cached.stamp == row.Stamp {
		return cached.evaluator, nil
	}
	body, err := policyBody(tx.db)
	if err != nil {
		return nil, err
	}
	evaluator, err := ParsePolicy(body)
	if err != nil {
		return nil, err
	}
	tx.store.compiled.Store(&compiledPolicy{stamp: row.Stamp, evaluator: evaluator})
	return evaluator, nil
}

// checkAreasKept refuses a policy that lacks an area in use. It looks at records only if one is dropped.
func (tx *writeTx) checkAreasKept(next compose.Policy, unused func(gone func(subscription.Name) bool) error) error {
	missing := func(area subscription.Name) bool {
		_, ok := next.Areas[area]
		return !ok
	}
	current, err := tx.policy()
	if errors.Is(err, ErrUnreadable) {
		return unused(missing) // replacing it is the cure
	} else if err != nil {
		return err
	}
	for area := range current.Policy().Areas {
		if missing(area) {
			return unused(missing)
		}
	}
	return nil
}
