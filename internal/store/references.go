package store

import (
	"errors"
	"slices"
	"strings"

	"github.com/amf-mrl/amf-mrl/ident"
	"github.com/amf-mrl/amf-mrl/invalid"
	"github.com/amf-mrl/amf-mrl/subscription"
)

// checkReferences refuses a record that names a missing profile or area, and returns its warnings.
func (tx *writeTx) checkReferences(profile subscription.Name, entries subscription.Entries) (invalid.Params, error) {
	var missing invalid.Params
	if profile != "" {
		if found, err := tx.hasProfile(profile); err != nil {
			return nil, err
		} else if !found {
			missing.AddKind(invalid.Reference, "/profile", "there is no profile %q", profile)
		}
	}
	policy, err := tx.policy()
	if err != nil {
		return nil, err
	}
	warnings, err := policy.CheckEntries(entries)
	if areas, ok := errors.AsType[invalid.Params](err); ok {
		missing = append(missing, areas...)
	} else if err != nil {
		return nil, err
	}
	return warnings, missing.Err()
}

// areasColumn lists the areas that a record names. A name may hold a space, but no line break.
func areasColumn(areas []subscription.Name) string {
	var names []string
	for _, area := range areas {
		names = append(names, string(area))
	}
	slices.Sort(names)
	return strings.Join(slices.Compact(names), "\n")
}

func (tx *writeTx) checkProfileUnused(name subscription.Name) error {
	var use struct {
		Users   int64
		Example string
	}
	err := tx.db.Model(&subscriptionRow{}).Select("count(*) AS users, coalesce(min(supi), '') AS example").
		Where("profile = ?", string(name)).Scan(&use).Error
	if err != nil || use.Users == 0 {
		return err
	}
	return &InUseError{Kind: KindProfile, Name: name, Subscriptions: use.Users, SUPI: ident.SUPI(use.Example)}
}

// areaUse stands for all the records that name the same areas.
type areaUse struct {
	Areas   string
	Users   int64
	Example string
}

// checkAreasUnused refuses if a record names an area for which gone is true. It makes one pass over
// a short column: removing an area is too rare to be worth an index that every import would pay for.
func (tx *writeTx) checkAreasUnused(gone func(subscription.Name) bool) error {
	var uses []areaUse
	err := tx.db.Model(&profileRow{}).Select("areas, count(*) AS users, min(name) AS example").
		Where("areas <> ''").Group("areas").Order("example").Scan(&uses).Error
	if err != nil {
		return err
	}
	if area, _, example := firstInUse(uses, gone); area != "" {
		return &InUseError{Kind: KindArea, Name: area, Profile: subscription.Name(example)}
	}
	uses = nil
	err = tx.db.Model(&subscriptionRow{}).Select("areas, count(*) AS users, min(supi) AS example").
		Where("areas <> ''").Group("areas").Order("example").Scan(&uses).Error
	if err != nil {
		return err
	}
	if area, users, example := firstInUse(uses, gone); area != "" {
		return &InUseError{Kind: KindArea, Name: area, Subscriptions: users, SUPI: ident.SUPI(example)}
	}
	return nil
}

// firstInUse finds the first area in uses that is gone, and counts its users.
func firstInUse(uses []areaUse, gone func(subscription.Name) bool) (area subscription.Name, users int64, example string) {
	for _, use := range uses {
		for field := range strings.SplitSeq(use.Areas, "\n") {
			name := subscription.Name(field)
			if area == "" && gone(name) {
				area, example = name, use.Example
			}
			if name == area {
				users += use.Users
			}
		}
	}
	return area, users, example
}
