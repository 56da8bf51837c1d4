package main

import (
	"crypto/rand"

	"github.com/free5gc/ngap/aper"
	"github.com/free5gc/ngap/ie"
	"github.com/free5gc/ngap/message"
)

// initialContextSetupRequest is TS 38.413 9.2.2.1, with every mandatory IE.
func initialContextSetupRequest(u *ue, nas, list []byte) ([]byte, error) {
	key := make([]byte, 32) // K_gNB, which a real AMF derives from K_AMF
	_, _ = rand.Read(key)   // never fails
	algorithms := bits(16, 0xC0, 0x00)
	return marshalWithList(&message.InitialContextSetupRequest{
		AMFUENGAPID: &ie.AMFUENGAPID{Value: u.amfID},
		RANUENGAPID: &ie.RANUENGAPID{Value: u.ranID},
		GUAMI: &ie.GUAMI{
			PLMNIdentity: servingPLMN(u),
			AMFRegionID:  &ie.AMFRegionID{Value: bits(8, 0x01)},
			AMFSetID:     &ie.AMFSetID{Value: bits(10, 0x00, 0x40)},
			AMFPointer:   &ie.AMFPointer{Value: bits(6, 0x00)},
		},
		AllowedNSSAI: &ie.AllowedNSSAI{List: []ie.AllowedNSSAIItem{{SNSSAI: &ie.SNSSAI{SST: &ie.SST{Value: []byte{1}}}}}},
		UESecurityCapabilities: &ie.UESecurityCapabilities{
			NRencryptionAlgorithms:             &ie.NRencryptionAlgorithms{Value: algorithms},
			NRintegrityProtectionAlgorithms:    &ie.NRintegrityProtectionAlgorithms{Value: algorithms},
			EUTRAencryptionAlgorithms:          &ie.EUTRAencryptionAlgorithms{Value: algorithms},
			EUTRAintegrityProtectionAlgorithms: &ie.EUTRAintegrityProtectionAlgorithms{Value: algorithms},
		},
		SecurityKey:             &ie.SecurityKey{Value: bits(256, key...)},
		MobilityRestrictionList: placeholder(u),
		NASPDU:                  &ie.NASPDU{Value: nas},
	}, list)
}

// downlinkNASTransport is TS 38.413 9.2.5.2. With no list, the gNB keeps the one that it has.
func downlinkNASTransport(u *ue, nas, list []byte) ([]byte, error) {
	m := &message.DownlinkNASTransport{
		AMFUENGAPID: &ie.AMFUENGAPID{Value: u.amfID},
		RANUENGAPID: &ie.RANUENGAPID{Value: u.ranID},
		NASPDU:      &ie.NASPDU{Value: nas},
	}
	if list == nil {
		return m.MarshalBinary()
	}
	m.MobilityRestrictionList = placeholder(u)
	return marshalWithList(m, list)
}

// placeholder has the library choose the list's position and criticality.
func placeholder(u *ue) *ie.MobilityRestrictionList {
	return &ie.MobilityRestrictionList{ServingPLMN: servingPLMN(u)}
}

func servingPLMN(u *ue) *ie.PLMNIdentity {
	octets := u.network.PLMN().RAN()
	return &ie.PLMNIdentity{Value: []byte{byte(octets >> 16), byte(octets >> 8), byte(octets)}}
}

func bits(length uint64, octets ...byte) aper.BitString {
	return aper.BitString{Bytes: octets, BitLength: length}
}
