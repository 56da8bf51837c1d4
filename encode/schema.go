package encode

// Size bounds, the same in all four protocols.
const (
	maxEquivalents = 15   // maxnoofEPLMNs, maxnoofESNPNs
	maxNetworks    = 16   // maxnoofEPLMNsPlusOne
	maxForbidden   = 4096 // maxnoofForbTACs, maxnoofForbLACs
	maxServiceTACs = 16   // maxnoofAllowedAreas
	maxCAGs        = 256  // maxnoofAllowedCAGsperPLMN

	maxNID = 1<<44 - 1
)

// The arms of NPN Mobility Information.
const (
	npnSNPN = iota
	npnPNINPN
	npnExtension
)

// interRATsRoots is the number of values of Forbidden inter RATs before its extension marker.
const interRATsRoots = 4

// criticality says what a receiver does with an extension that it does not know.
type criticality uint8

const (
	reject criticality = iota
	ignore
	notify
)

func (c criticality) String() string { return [...]string{"reject", "ignore", "notify"}[c] }

// extension is a field that travels in a ProtocolExtensionContainer.
type extension uint8

const (
	extLastEUTRAN extension = iota
	extServingCN
	extEquivalentCN
	extNPN
	extEquivalentSNPNs
	extExtendedRAT

	extNRSecondary
	extUnlicensed
	extEPSCN
	extNRIn5GS
	extLastNGRAN
	extEPSRAT

	// The drafts' extensions come last. Their id is the format's DraftID.
	extDraftCN
	extDraftRAT
)

var extensions = [...]struct {
	name        string
	ids         [X2AP + 1]uint16
	criticality criticality
}{
	extLastEUTRAN:      {"Last E-UTRAN PLMN Identity", [...]uint16{150, 112, 0, 0}, ignore},
	extServingCN:       {"Core Network Type Restriction for Serving PLMN", [...]uint16{161, 136, 0, 0}, ignore},
	extEquivalentCN:    {"Core Network Type Restriction for Equivalent PLMNs", [...]uint16{160, 135, 0, 0}, ignore},
	extNPN:             {"NPN Mobility Information", [...]uint16{261, 222, 0, 0}, reject},
	extEquivalentSNPNs: {"Equivalent SNPNs", [...]uint16{370, 377, 0, 0}, reject},
	extExtendedRAT:     {"Extended RAT Restriction Information", [...]uint16{180, 153, 0, 0}, ignore},

	extNRSecondary: {"NR Restriction in EPS as Secondary RAT", [...]uint16{S1AP: 261, X2AP: 202}, ignore},
	extUnlicensed:  {"Unlicensed Spectrum Restriction", [...]uint16{S1AP: 270, X2AP: 358}, ignore},
	extEPSCN:       {"Core Network Type Restrictions", [...]uint16{S1AP: 282, X2AP: 301}, ignore},
	extNRIn5GS:     {"NR Restriction in 5GS", [...]uint16{S1AP: 287, X2AP: 305}, ignore},
	extLastNGRAN:   {"Last NG-RAN PLMN Identity", [...]uint16{S1AP: 290, X2AP: 332}, ignore},
	extEPSRAT:      {"RAT Restrictions", [...]uint16{S1AP: 336, X2AP: 437}, ignore},

	extDraftCN:  {name: "Core Network Type Restriction List", criticality: ignore},
	extDraftRAT: {name: "Additional RAT Restriction Information", criticality: ignore},
}

// id returns the protocol IE id under which x travels.
func (f Format) id(x extension) uint16 {
	if x >= extDraftCN {
		return *f.DraftID
	}
	return extensions[x].ids[f.Protocol]
}
