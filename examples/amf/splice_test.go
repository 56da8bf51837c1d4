package main

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"testing"

	"github.com/free5gc/ngap/aper"
	"github.com/free5gc/ngap/ie"

	"github.com/amf-mrl/amf-mrl/compose"
	"github.com/amf-mrl/amf-mrl/encode"
	"github.com/amf-mrl/amf-mrl/internal/testenv"
)

func TestEveryVectorGoesInUnchanged(t *testing.T) {
	u, nas := must(newUE(supi, "310-410", "000001", "")), registrationAccept(compose.NAS{})
	lists := [][]byte{}
	for line := range bytes.Lines(testenv.Data(t, "vectors/wire.jsonl")) {
		var vector struct{ Protocol, Hex string }
		if err := json.Unmarshal(line, &vector); err != nil {
			t.Fatal(err)
		}
		if vector.Protocol == "ngap" && vector.Hex != "" {
			lists = append(lists, must(hex.DecodeString(vector.Hex)))
		}
	}
	altered := 0
	for _, list := range lists {
		if !bytes.Equal(throughTheLibrary(list), list) {
			altered++
		}
	}
	t.Logf("the library's own type refuses or alters %d of %d lists", altered, len(lists))
	if altered == 0 {
		t.Error("the library carries every list, so marshalWithList is not needed")
	}

	// Around the lengths at which an open type is cut into fragments (X.691 11.9.3.8).
	for _, n := range []int{127, 128, 16383, 16384, 16385, 32768, 65536, 81920, 200000} {
		lists = append(lists, bytes.Repeat([]byte{1, 2, 3}, n)[:n])
	}
	for _, list := range lists {
		for _, build := range []func(*ue, []byte, []byte) ([]byte, error){initialContextSetupRequest, downlinkNASTransport} {
			top, rest, err := cut(must(build(u, nas, list)))
			if err != nil || len(rest) > 0 || !bytes.Contains(top.value, encode.AppendProtocolIE(nil, list, encode.NGAP)) {
				t.Errorf("a list of %d bytes, %.20x, is not in the message: %v", len(list), list, err)
			}
		}
	}
}

// throughTheLibrary decodes and encodes a list, or returns nil.
func throughTheLibrary(value []byte) []byte {
	var list ie.MobilityRestrictionList
	out := aper.NewPerBitData(nil)
	if list.Read(aper.NewPerBitData(value)) != nil || list.Write(out) != nil {
		return nil
	}
	return out.Bytes()
}
