// Package invalid describes bad input: which field, and why.
package invalid

import (
	"errors"
	"fmt"
	"strings"
)

// Kind tells the ways in which a field can be wrong.
type Kind uint8

// The kinds of fault.
const (
	Malformed Kind = iota // not a value that the field can have
	Limit                 // too many, too few or too long
	Reference             // names something that does not exist
)

// maxParams bounds what one bad document can make us collect and send back.
const maxParams = 100

// Param is one bad field, as in TS 29.571 5.2.4.6. Path is a JSON pointer, or
// "query name", "header Name" or "{variable}" for the other parts of a request.
type Param struct {
	Path   string `json:"param"`
	Reason string `json:"reason"`
	Kind   Kind   `json:"-"`
}

func (p Param) String() string {
	if p.Path == "" {
		return p.Reason
	}
	return p.Path + ": " + p.Reason
}

// Params is a list of bad fields, and an error. It keeps the first hundred.
// Warnings about input that was accepted use the same type.
type Params []Param

func (ps Params) Error() string {
	parts := make([]string, len(ps))
	for i, p := range ps {
		parts[i] = p.String()
	}
	return strings.Join(parts, "; ")
}

// Add records a Malformed field.
func (ps *Params) Add(path, format string, args ...any) {
	ps.AddKind(Malformed, path, format, args...)
}

// AddKind records a bad field.
func (ps *Params) AddKind(kind Kind, path, format string, args ...any) {
	if !ps.Full() {
		*ps = append(*ps, Param{Path: path, Reason: fmt.Sprintf(format, args...), Kind: kind})
	}
}

// Merge records err, which may be nil, as being about the value at prefix.
func (ps *Params) Merge(prefix string, err error) {
	if err == nil {
		return
	}
	var inner Params
	if !errors.As(err, &inner) {
		ps.Add(prefix, "%v", err)
		return
	}
	for _, p := range inner {
		ps.AddKind(p.Kind, prefix+p.Path, "%s", p.Reason)
	}
}

// Full reports whether further faults would be dropped.
func (ps Params) Full() bool { return len(ps) >= maxParams }

// Err returns ps as an error, or nil when it is empty.
func (ps Params) Err() error {
	if len(ps) == 0 {
		return nil
	}
	return ps
}

// At returns the error for one Malformed field.
func At(path, format string, args ...any) error {
	return Params{{Path: path, Reason: fmt.Sprintf(format, args...)}}
}

// Under returns err as Params with prefix before each path, or nil for nil.
func Under(prefix string, err error) error {
	var ps Params
	ps.Merge(prefix, err)
	return ps.Err()
}

var pointerEscapes = strings.NewReplacer("~", "~0", "/", "~1")

// Key escapes an object's key as one segment of a JSON pointer (RFC 6901).
func Key(s string) string { return pointerEscapes.Replace(s) }
