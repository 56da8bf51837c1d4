// Package encode holds the Mobility Restriction List (NGAP, XnAP) and the Handover Restriction
// List (S1AP, X2AP): their validation, their bytes in aligned PER, and their JSON form.
package encode

// List is a *[MobilityRestrictionList] or a *[HandoverRestrictionList].
type List interface {
	// Append validates the list and appends the IE's value to dst. On error it returns dst unchanged.
	Append(dst []byte, f Format) ([]byte, error)
	// Validate returns an invalid.Params with everything that keeps the list from being sent in f.
	Validate(f Format) error
	// AppendJSON appends the list's JSON form to dst.
	AppendJSON(dst []byte) []byte
}
