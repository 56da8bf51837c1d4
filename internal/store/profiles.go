package store

import (
	"context"

	"gorm.io/gorm"

	"github.com/amf-mrl/amf-mrl/invalid"
	"github.com/amf-mrl/amf-mrl/subscription"
)

// NamedProfile is a profile in a listing.
type NamedProfile struct {
	Name    subscription.Name
	Profile subscription.Profile
}

// Profile returns one profile, or ErrNotFound.
func (s *Store) Profile(ctx context.Context, name subscription.Name) (subscription.Profile, error) {
	var current *version
	err := s.read(ctx, func(db *gorm.DB) (err error) {
		if current, err = profileVersion(db, name); err == nil && current == nil {
			return ErrNotFound
		}
		return err
	})
	if err != nil {
		return subscription.Profile{}, err
	}
	return ParseProfile(current.body)
}

// Profiles returns up to limit profiles (0 for 100) whose names follow after, and whether more follow.
func (s *Store) Profiles(ctx context.Context, after subscription.Name, limit int) (profiles []NamedProfile, more bool, err error) {
	if !storable(string(after)) {
		return []NamedProfile{}, false, nil
	}
	var rows []profileRow
	err = s.read(ctx, func(db *gorm.DB) (err error) {
		rows, more, err = page[profileRow](db.Where("name > ?", string(after)).Order("name"), limit)
		return err
	})
	if err != nil {
		return nil, false, err
	}
	profiles = make([]NamedProfile, len(rows))
	for i, row := range rows {
		profiles[i].Name = subscription.Name(row.Name)
		if profiles[i].Profile, err = ParseProfile(row.Body); err != nil {
			return nil, false, err
		}
	}
	return profiles, more, nil
}

// PutProfile creates or replaces a profile.
func (s *Store) PutProfile(ctx context.Context, w Write, name subscription.Name, profile subscription.Profile) (Outcome, error) {
	return s.writeRecord(ctx, w, func(tx *writeTx) (Outcome, error) {
		current, err := profileVersion(tx.db, name)
		if err != nil {
			return Outcome{}, err
		}
		if err := w.If.check(current); err != nil {
			return Outcome{}, err
		}
		return tx.putProfile(name, profile, current)
	})
}

// UpdateProfile is to a profile what UpdateSubscription is to a subscription.
func (s *Store) UpdateProfile(ctx context.Context, w Write, name subscription.Name,
	edit func(subscription.Profile) (subscription.Profile, error),
) (Outcome, error) {
	return s.writeRecord(ctx, w, func(tx *writeTx) (Outcome, error) {
		current, err := profileVersion(tx.db, name)
		if err != nil {
			return Outcome{}, err
		}
		if err := w.If.checkExisting(current); err != nil {
			return Outcome{}, err
		}
		profile, err := ParseProfile(current.body)
		if err != nil {
			return Outcome{}, err
		}
		if profile, err = edit(profile); err != nil {
			return Outcome{}, callerError{err}
		}
		return tx.putProfile(name, profile, current)
	})
}

// DeleteProfile removes a profile. While a subscription names it, it fails with *InUseError.
func (s *Store) DeleteProfile(ctx context.Context, w Write, name subscription.Name) (Outcome, error) {
	return s.writeRecord(ctx, w, func(tx *writeTx) (Outcome, error) {
		current, err := profileVersion(tx.db, name)
		if err != nil {
			return Outcome{}, err
		}
		if err := w.If.checkExisting(current); err != nil {
			return Outcome{}, err
		}
		if err := tx.checkProfileUnused(name); err != nil {
			return Outcome{}, err
		}
		tx.record(KindProfile, string(name), current, nil)
		return Outcome{}, tx.db.Delete(&profileRow{Name: string(name)}).Error
	})
}

func profileVersion(db *gorm.DB, name subscription.Name) (*version, error) {
	row, err := byKey[profileRow](db, "name", string(name))
	if row == nil {
		return nil, err
	}
	return &version{body: row.Body, revision: row.Revision}, nil
}

func (tx *writeTx) putProfile(name subscription.Name, profile subscription.Profile, current *version) (Outcome, error) {
	if err := name.Validate(); err != nil {
		return Outcome{}, invalid.At("{name}", "%v", err)
	}
	if err := profile.Validate(); err != nil {
		return Outcome{}, err
	}
	warnings, err := tx.checkReferences("", profile.PLMNs)
	if err != nil {
		return Outcome{}, err
	}
	row := profileRow{Name: string(name), Areas: areasColumn(profile.PLMNs.AreaCodes()), Revision: tx.pos.Revision}
	if row.Body, err = encodeBody(profile); err != nil {
		return Outcome{}, err
	}
	tx.record(KindProfile, row.Name, current, &row.Body)
	return Outcome{Created: current == nil, ETag: etagOf(row.Body), Warnings: warnings}, upsert(tx.db, &row)
}
