package form

import (
	"github.com/amf-mrl/amf-mrl/ident"
	"github.com/amf-mrl/amf-mrl/subscription"
)

// The names of the three lists that the RAT grid shows.
const (
	bothRATs      = "ratRestrictions"
	primaryRATs   = "primaryRatRestrictions"
	secondaryRATs = "secondaryRatRestrictions"
)

// RATs is an option for each RAT.
var RATs = func() (options []Option) {
	for rat := range ident.AllRATs.All() {
		options = append(options, Option{rat.String(), rat.String()})
	}
	return options
}()

// Subscription describes a subscription, but for its SUPI.
func Subscription(profiles []subscription.Name) *Field {
	options := []Option{{"", "No profile"}}
	for _, name := range profiles {
		options = append(options, Option{string(name), string(name)})
	}
	return &Field{Kind: Object, Fields: []*Field{
		{Name: "profile", Kind: Choice, Label: "Profile", Options: options},
		{Name: "mpsPriority", Kind: Flag, Label: "Multimedia priority (MPS)"},
		{Name: "mcsPriority", Kind: Flag, Label: "Mission critical (MCX)"},
		entries(),
	}}
}

// Profile describes a profile.
func Profile() *Field { return &Field{Kind: Object, Fields: []*Field{entries()}} }

// Policy describes the policy.
func Policy() *Field {
	exemption := func(name, label string) *Field {
		return &Field{Name: name, Kind: Choice, Label: label, Options: []Option{
			{"", "The default: the service area"}, {"NONE", "Nothing"},
			{"SERVICE_AREA", "The service area"}, {"ALL", "All but barred networks and access types"},
		}}
	}
	return &Field{Kind: Object, Fields: []*Field{
		{
			Name: "networks", Kind: Map, Label: "Networks", Add: "Add a network", Key: networkKey(), Item: network(),
			Help: "Your PLMNs and SNPNs: their TACs, and which networks count as equivalent.",
		},
		{
			Name: "areas", Kind: Map, Label: "Named areas", Add: "Add a named area",
			Help: "A name for TACs in each network, which records and rules can refer to.",
			Key:  &Field{Kind: Text, Label: "Name", Placeholder: "harbour"},
			Item: &Field{Kind: Map, Label: "TACs by network", Add: "Add a network", Key: networkKey(), Item: tacs("TACs", tacExample)},
		},
		{
			Name: "rules", Kind: List, Label: "Rules", Add: "Add a rule", Item: rule(),
			Help: "A rule adds restrictions to every request that it matches. It never lifts one.",
		},
		{Name: "exemptions", Kind: Object, Label: "Exemptions", Help: "What is lifted for priority subscribers.", Fields: []*Field{
			exemption("mps", "Lift for multimedia priority (MPS)"), exemption("mcs", "Lift for mission critical (MCX)"),
		}},
		{Name: "strict", Kind: Flag, Label: "Strict: refuse a list that would leave anything unenforced"},
	}}
}

const tacExample = "e.g. 000010, 000020-00002F"

func networkKey() *Field {
	return &Field{Kind: Text, Label: "Network", Placeholder: "MCC-MNC", Suggest: "networks"}
}

func tacs(label, example string) *Field {
	return &Field{Name: "tacs", Kind: Words, Label: label, Placeholder: example, TACs: true}
}

func areas(name, label, example string) *Field {
	return &Field{Name: name, Kind: List, Label: label, Add: "Add an area", Item: &Field{Kind: Object, Layout: "inline", Fields: []*Field{
		tacs("TACs in hex", example), {Name: "areaCode", Kind: Text, Label: "Named area", Suggest: "areas"},
	}}}
}

func optional(f *Field) *Field {
	f.Optional = true
	return f
}

func rare(f *Field) *Field {
	f.Optional, f.Rare = true, true
	return f
}

func entries() *Field {
	yesNo := []Option{{"true", "Yes"}, {"false", "No"}}
	serviceAreas := areas("areas", "Areas", tacExample)
	serviceAreas.With = "restrictionType"
	key := networkKey()
	key.Label, key.Suggest = "Network, or * for every network", "entry-keys"
	return &Field{Name: "plmns", Kind: Map, Label: "Restrictions by network", Add: "Add a network", Key: key, Item: &Field{
		Kind: Object, Layout: "entry", Fields: []*Field{
			optional(&Field{Name: bothRATs, Kind: Checks, Label: "Barred in both roles", Short: "Barred RATs:", Options: RATs}),
			optional(&Field{Name: primaryRATs, Kind: Checks, Label: "Barred as primary", Options: RATs}),
			optional(&Field{Name: secondaryRATs, Kind: Checks, Label: "Barred as secondary", Options: RATs}),
			optional(areas("forbiddenAreas", "Forbidden areas", tacExample)),
			optional(&Field{Name: "serviceAreaRestriction", Kind: Object, Label: "Service area", Layout: "pairs", Fields: []*Field{
				{Name: "restrictionType", Kind: Choice, Label: "Service is", Options: []Option{
					{"", "allowed everywhere"}, {"ALLOWED_AREAS", "allowed only in these areas"}, {"NOT_ALLOWED_AREAS", "not allowed in these areas"},
				}},
				serviceAreas,
				{Name: "maxNumOfTAs", Kind: Number, Label: "Most TAs, if allowed"},
				{Name: "maxNumOfTAsForNotAllowedAreas", Kind: Number, Label: "Most TAs, if not allowed"},
			}}),
			optional(&Field{Name: "coreNetworkTypeRestrictions", Kind: Checks, Label: "Barred core types", Options: []Option{{"EPC", "EPC"}, {"5GC", "5GC"}}}),
			optional(&Field{Name: "allowedCagList", Kind: Words, Label: "Allowed CAGs", Placeholder: "e.g. 0000000A, 0000000B"}),
			optional(&Field{Name: "cagOnlyIndicator", Kind: Boolean, Label: "CAG cells only", Options: yesNo}),
			rare(&Field{Name: "timedCags", Kind: List, Label: "Timed CAGs", Add: "Add a timed CAG", Item: &Field{Kind: Object, Layout: "inline", Fields: []*Field{
				{Name: "cagId", Kind: Text, Label: "CAG ID", Placeholder: "8 hex digits"},
				{Name: "start", Kind: Text, Label: "From", Placeholder: "2030-01-31T08:00:00Z"},
				{Name: "end", Kind: Text, Label: "Until", Placeholder: "2030-01-31T18:00:00Z"},
			}}}),
			rare(&Field{Name: "accessTypeRestrictions", Kind: Checks, Label: "Barred access types", Options: []Option{
				{"3GPP_ACCESS", "3GPP"}, {"NON_3GPP_ACCESS", "Non-3GPP"},
			}}),
			rare(areas("epsForbiddenAreas", "Forbidden areas in EPS", "e.g. 0010, 0020-002F")),
			rare(&Field{Name: "forbiddenLacs", Kind: Words, Label: "Forbidden LACs", Placeholder: "e.g. 0001, 00A0", TACs: true}),
			rare(&Field{Name: "barred", Kind: Boolean, Label: "Whole network barred", Options: yesNo}),
		},
	}}
}

func network() *Field {
	return &Field{Kind: Object, Fields: []*Field{
		{Name: "tacs", Kind: Words, Label: "Every TAC of the network", Short: "TACs", Placeholder: "e.g. 000001-000040", TACs: true},
		{Name: "equivalents", Kind: Words, Label: "Equivalent networks, in order", Short: "equivalent to", Placeholder: "e.g. 001-02, 001-03"},
		{
			Name: "ratAreas", Kind: Map, Label: "Where a RAT is deployed on its own", Short: "RAT areas for", Add: "Add a RAT",
			Key:  &Field{Kind: Choice, Label: "RAT", Options: append([]Option{{"", "Choose…"}}, RATs...)},
			Item: areas("", "Areas", tacExample),
		},
		optional(&Field{Name: "disaster", Kind: Object, Label: "Disaster roaming", Fields: []*Field{
			areas("areas", "Offered in", tacExample),
			{Name: "homePlmns", Kind: Words, Label: "To subscribers of", Placeholder: "e.g. 999-70"},
		}}),
	}}
}

func rule() *Field {
	return &Field{Kind: Object, Fields: []*Field{
		{Name: "name", Kind: Text, Label: "Name"},
		{Name: "match", Kind: Object, Label: "Applies when all of these hold; an empty one is no condition", Layout: "pairs", Fields: []*Field{
			{Name: "supiPrefixes", Kind: Lines, Label: "SUPI begins with", Short: "SUPI begins with", Placeholder: "One a line"},
			{Name: "profiles", Kind: Lines, Label: "Profile is", Short: "on the profile", Placeholder: "One a line"},
			{Name: "servingPlmns", Kind: Words, Label: "Serving network is", Short: "served by", Placeholder: "e.g. 001-01, 001-02"},
			{Name: "roaming", Kind: Boolean, Label: "Subscriber is", Short: "is", Options: []Option{{"", "at home or roaming"}, {"true", "roaming"}, {"false", "at home"}}},
			areas("location", "UE is in one of these named areas", "Name an area instead"),
		}},
		entries(),
	}}
}
