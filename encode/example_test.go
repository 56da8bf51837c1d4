package encode_test

import (
	"fmt"
	"log"

	"github.com/amf-mrl/amf-mrl/encode"
	"github.com/amf-mrl/amf-mrl/ident"
)

func Example() {
	plmn, err := ident.ParsePLMN("001-01")
	if err != nil {
		log.Fatal(err)
	}
	list := encode.MobilityRestrictionList{
		ServingPLMN:    plmn,
		ForbiddenAreas: []encode.ForbiddenArea{{PLMN: plmn, TACs: []ident.TAC{0x10}}},
	}
	value, err := list.Append(nil, encode.Format{Protocol: encode.NGAP})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%x\n%x\n", value, encode.AppendProtocolIE(nil, value, encode.NGAP))
	// Output:
	// 1000f1100000f1100000000010
	// 0024400d1000f1100000f1100000000010
}

// The same bytes bar different things on an eNB that follows a draft and on one that does not.
func ExampleDecode_draft() {
	value, err := encode.ParseHex("0400f1100000015040060000f1100400")
	if err != nil {
		log.Fatal(err)
	}
	for _, draft := range []encode.Draft{encode.DraftRedCap, encode.NoDraft} {
		list, _, err := encode.Decode(value, encode.Format{Protocol: encode.S1AP, Draft: draft})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s\n", list.AppendJSON(nil))
	}
	// Output:
	// {"servingPlmn":"001-01","ratRestrictions":[{"plmn":"001-01","restricted":["NR_REDCAP"]}]}
	// {"servingPlmn":"001-01","ratRestrictions":[{"plmn":"001-01","restricted":["NR_LEO"]}]}
}
