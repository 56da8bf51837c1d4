package nas_test

import (
	"fmt"
	"log"

	"github.com/amf-mrl/amf-mrl/encode/nas"
	"github.com/amf-mrl/amf-mrl/ident"
)

// A Configuration Update Command that confines a UE to two tracking areas and clears its CAGs.
func Example() {
	plmn, err := ident.ParsePLMN("999-123")
	if err != nil {
		log.Fatal(err)
	}
	message := []byte{0x7E, 0x00, 0x54}
	if message, err = nas.AppendServiceAreaList(message, nas.ServiceArea{PLMN: plmn, TACs: []ident.TAC{1, 2}}); err != nil {
		log.Fatal(err)
	}
	if message, err = nas.AppendCAGInformationList(message, nil); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%x\n", message)
	// Output: 7e0054270a01993921000001000002750000
}
