package compose

import (
	"fmt"
	"strconv"

	"github.com/amf-mrl/amf-mrl/ident"
	"github.com/amf-mrl/amf-mrl/invalid"
)

// Release is the RAN's 3GPP release, from 15 to 19; 17 means 17.8 or later.
// The zero value is the latest.
type Release uint8

// The releases that brought each thing.
const (
	releaseFirst           Release = 15
	releaseExtendedRATs    Release = 16 // and NR_U
	releaseNPN             Release = 16
	releaseSatellites      Release = 17
	releaseEquivalentSNPNs Release = 18
	releaseLatest          Release = 19
)

func (r Release) before(other Release) bool { return r != 0 && r < other }

// primaryRATs returns those that the release has a bit for.
func (r Release) primaryRATs() ident.RATSet {
	switch {
	case r.before(releaseExtendedRATs):
		return ident.RATs(ident.EUTRA, ident.NR)
	case r.before(releaseSatellites):
		return eitherRole
	}
	return primaryBits
}

func (r Release) check() error {
	if r < releaseFirst || r > releaseLatest {
		return badRelease(strconv.Itoa(int(r)))
	}
	return nil
}

func badRelease(given string) error {
	return fmt.Errorf("%s is not a release: write a number from %d to %d", given, releaseFirst, releaseLatest)
}

// ParseRelease reads a release's number.
func ParseRelease(s string) (Release, error) {
	n, err := strconv.ParseUint(s, 10, 8)
	if err != nil {
		return 0, badRelease(invalid.Quote(s))
	}
	return Release(n), Release(n).check()
}

// UnmarshalJSON reads a number, and refuses 0, which would pass for unset.
func (r *Release) UnmarshalJSON(data []byte) (err error) {
	*r, err = ParseRelease(string(data))
	return err
}
