package store

import (
	"cmp"
	"context"
	"slices"

	"gorm.io/gorm"

	"github.com/amf-mrl/amf-mrl/compose"
	"github.com/amf-mrl/amf-mrl/ident"
	"github.com/amf-mrl/amf-mrl/invalid"
	"github.com/amf-mrl/amf-mrl/subscription"
)

// Referents returns what a record can name: the policy with its areas, and the profiles.
// With ErrUnreadable for the policy, it still returns the profiles.
func (s *Store) Referents(ctx context.Context) (policy *compose.Evaluator, profiles map[subscription.Name]bool, err error) {
	err = s.call(ctx, func(ctx context.Context) error {
		return s.snapshot(ctx, func(db *gorm.DB) (err error) {
			if profiles, err = profileNames(db); err == nil {
				policy, err = (&writeTx{db: db, store: s}).policy()
			}
			return err
		})
	})
	return policy, profiles, err
}

func profileNames(db *gorm.DB) (map[subscription.Name]bool, error) {
	var names []subscription.Name
	err := db.Model(&profileRow{}).Pluck("name", &names).Error
	set := make(map[subscription.Name]bool, len(names))
	for _, name := range names {
		set[name] = true
	}
	return set, err
}

// checkBatch refuses a batch after which a record would name a missing profile or area.
func (im *importer) checkBatch() error {
	policy, err := im.nextPolicy()
	if err != nil {
		return err
	}
	im.dog.feed()
	profiles, err := profileNames(im.db)
	if err != nil {
		return err
	}
	var faults invalid.Params
	for _, p := range im.batch.Profiles {
		profiles[p.Name] = true
		_, err := policy.CheckEntries(p.Profile.PLMNs)
		faults.Merge("/profiles/"+invalid.Key(string(p.Name)), cmp.Or(p.Name.Validate(), p.Profile.Validate(), err))
	}
	areas, told := policy.Policy().Areas, map[subscription.Name]bool{}
	for _, body := range im.batch.Bodies {
		if body.Profile != "" && !profiles[body.Profile] {
			profiles[body.Profile] = true // told once
			faults.AddKind(invalid.Reference, "/profile", "there is no profile %q", body.Profile)
		}
		for _, area := range body.Areas {
			if _, found := areas[area]; !found && !told[area] {
				told[area] = true
				faults.AddKind(invalid.Reference, "/plmns", "the policy has no area %q", area)
			}
		}
	}
	return faults.Err()
}

// nextPolicy returns the policy that will hold after the import.
func (im *importer) nextPolicy() (*compose.Evaluator, error) {
	if im.batch.Policy == nil {
		return im.policy()
	}
	policy, err := compose.Compile(*im.batch.Policy)
	if err != nil {
		return nil, under("/policy", err)
	}
	return policy, im.checkAreasKept(*im.batch.Policy, im.checkAreasLeftUnused)
}

// checkAreasLeftUnused is checkAreasUnused for the records that the batch does not replace.
func (im *importer) checkAreasLeftUnused(gone func(subscription.Name) bool) error {
	profiles := map[subscription.Name]bool{}
	for _, p := range im.batch.Profiles {
		profiles[p.Name] = true
	}
	uses, err := im.areaUses(im.db.Model(&profileRow{}).Select("name", "areas"), func(name string) bool {
		return profiles[subscription.Name(name)]
	})
	if err != nil {
		return err
	}
	if area, _, example := firstInUse(uses, gone); area != "" {
		return &InUseError{Kind: KindArea, Name: area, Profile: subscription.Name(example)}
	}
	uses, err = im.areaUses(im.db.Model(&subscriptionRow{}).Select("supi", "areas"), func(supi string) bool {
		_, found := slices.BinarySearchFunc(im.batch.Subscribers, ident.SUPI(supi), func(s Subscriber, supi ident.SUPI) int {
			return cmp.Compare(s.SUPI, supi)
		})
		return found
	})
	if err != nil {
		return err
	}
	if area, users, example := firstInUse(uses, gone); area != "" {
		return &InUseError{Kind: KindArea, Name: area, Subscriptions: users, SUPI: ident.SUPI(example)}
	}
	return nil
}

// areaUses groups a query's keys by their areas, in the order of each group's first key.
func (im *importer) areaUses(query *gorm.DB, replaced func(key string) bool) ([]areaUse, error) {
	im.dog.feedFor(longStep)
	rows, err := query.Where("areas <> ''").Rows()
	if err != nil {
		return nil, err
	}
	defer func() { _ = rows.Close() }() // rows.Err has the cause
	var uses []areaUse
	index := map[string]int{}
	var key, areas string
	for rows.Next() {
		if err := rows.Scan(&key, &areas); err != nil {
			return nil, err
		}
		if replaced(key) {
			continue
		}
		i, found := index[areas]
		if !found {
			i, index[areas], uses = len(uses), len(uses), append(uses, areaUse{Areas: areas, Example: key})
		}
		uses[i].Users, uses[i].Example = uses[i].Users+1, min(uses[i].Example, key)
	}
	slices.SortFunc(uses, func(a, b areaUse) int { return cmp.Compare(a.Example, b.Example) })
	return uses, rows.Err()
}
