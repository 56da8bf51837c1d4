//go:build linux

package main

import (
	"bytes"
	"context"
	"fmt"

	"github.com/free5gc/ngap/aper"
	"github.com/free5gc/ngap/ie"

	"github.com/amf-mrl/amf-mrl/encode"
)

// The first has no extension, which suits the peer best; the second has every one that a PLMN's list can.
var codecLists = []struct{ name, text string }{
	{"no extension", `{"servingPlmn":"001-01","equivalentPlmns":["001-02","999-123"],
		"ratRestrictions":[{"plmn":"001-01","restricted":["EUTRA"]}],
		"forbiddenAreas":[{"plmn":"001-01","tacs":["000100-000126"]}],
		"serviceAreas":[{"plmn":"001-01","allowedTacs":["000001-000010"]}]}`},
	{"five extensions", `{"servingPlmn":"001-01","equivalentPlmns":["001-02","999-123"],
		"ratRestrictions":[{"plmn":"001-01","restricted":["NR_GEO"],"extended":{"primary":["NR_GEO"],"secondary":["NR_U"]}},{"plmn":"001-02","restricted":["EUTRA"]}],
		"forbiddenAreas":[{"plmn":"001-01","tacs":["000100-000114"]},{"plmn":"001-02","tacs":["000200-000203"]}],
		"serviceAreas":[{"plmn":"001-01","allowedTacs":["000001-00000C"]}],
		"lastEutranPlmn":"001-01","servingEpcForbidden":true,"cnTypeRestrictions":[{"plmn":"001-02","forbidden":"EPC"}],
		"pniNpn":[{"plmn":"001-01","cagIds":["0000000A","0000000B"]}]}`},
	{"4096 forbidden TACs", `{"servingPlmn":"001-01","forbiddenAreas":[{"plmn":"001-01","tacs":["000001-001000"]}]}`},
}

func measureCodec(_ context.Context, s settings, r *report) error {
	for _, c := range codecLists {
		list, err := encode.ParseJSON([]byte(c.text), encode.NGAP)
		if err != nil {
			return err
		}
		wire, err := list.Append(nil, encode.Format{})
		if err != nil {
			return err
		}
		// The peer's ready value is what it reads from our bytes, and must give them back.
		var theirs ie.MobilityRestrictionList
		written := aper.NewPerBitData(nil)
		if theirs.Read(aper.NewPerBitData(wire)) != nil || theirs.Write(written) != nil || !bytes.Equal(written.Bytes(), wire) {
			return fmt.Errorf("the two codecs disagree on the list with %s", c.name)
		}
		buffer := make([]byte, 0, 2*len(wire))
		got, err := costs(s,
			func() error { _, err := list.Append(buffer, encode.Format{}); return err },
			func() error { return theirs.Write(aper.NewPerBitData(nil)) },
			func() error { _, _, err := encode.Decode(wire, encode.Format{}); return err },
			func() error { return new(ie.MobilityRestrictionList).Read(aper.NewPerBitData(wire)) },
		)
		if err != nil {
			return err
		}
		what := fmt.Sprintf(" %d octets, %s", len(wire), c.name)
		encoding, decoding := float64(got[1].time)/float64(got[0].time), float64(got[3].time)/float64(got[2].time)
		r.row("Validate and encode"+what, got[0].String(), got[1].String(), times(encoding), target("10 times, no allocation", encoding >= 10 && got[0].allocs == 0))
		r.row("Decode"+what, got[2].String(), got[3].String(), times(decoding), target("5 times", decoding >= 5))
	}
	return nil
}
