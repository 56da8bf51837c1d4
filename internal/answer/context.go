// Package answer reads the requests that ask for a list, and writes their
// answers. The API and the command line share it, so they can't disagree.
package answer

import (
	"encoding/json"
	"fmt"
	"iter"
	"strconv"
	"strings"
	"time"

	"github.com/amf-mrl/amf-mrl/compose"
	"github.com/amf-mrl/amf-mrl/encode"
	"github.com/amf-mrl/amf-mrl/ident"
	"github.com/amf-mrl/amf-mrl/internal/strictjson"
	"github.com/amf-mrl/amf-mrl/invalid"
)

// Context is a request's context: compose's, and how fresh the data must be.
type Context struct {
	compose.Context `validate:"-"`
	MinRevision     int64 `json:"minRevision,omitempty" validate:"min=0"`

	Release json.RawMessage `json:"release,omitempty"`
	Draft   json.RawMessage `json:"draft,omitempty"`
	DraftID json.RawMessage `json:"draftId,omitempty"`
	Explain bool            `json:"explain,omitempty"`
}

const unsupported = "is not supported by this version"

func (c *Context) checkSupported() error {
	var faults invalid.Params
	for i, given := range []bool{c.Release != nil, c.Draft != nil, c.DraftID != nil, c.Explain} {
		if given {
			faults.Add([]string{"/release", "/draft", "/draftId", "/explain"}[i], unsupported)
		}
	}
	return faults.Err()
}

// FromQuery fills c from query parameters, and names each bad one.
func (c *Context) FromQuery(params iter.Seq2[string, string]) error {
	var faults invalid.Params
	for name, value := range params {
		if err := c.set(name, value); err != nil {
			faults.Merge("query "+name, err)
		}
	}
	if len(faults) == 0 && c.ServingPLMN.IsZero() {
		faults.Add("query servingPlmn", `is required, such as "001-01"`)
	}
	return faults.Err()
}

func (c *Context) set(name, value string) (err error) {
	switch name {
	case "servingPlmn":
		c.ServingPLMN, err = ident.ParseNetwork(value)
	case "protocol":
		c.Protocol, err = encode.ParseProtocol(value)
	case "tac":
		c.TAC = new(ident.TAC)
		*c.TAC, err = ident.ParseTAC(value)
	case "visitedTacs":
		c.VisitedTACs, err = ident.ParseTACList(strings.FieldsFunc(value, func(r rune) bool { return r == ',' || r == ' ' })...)
	case "lastPlmn":
		c.LastPLMN, err = ident.ParsePLMN(value)
	case "emergency":
		c.Emergency, err = ParseBool(value)
	case "disasterRoaming":
		c.DisasterRoaming, err = ParseBool(value)
	case "explain":
		c.Explain, err = ParseBool(value)
	case "at":
		// An offset's unescaped "+" arrives as a space.
		c.At, err = strictjson.ParseTime(strings.ReplaceAll(value, " ", "+"))
	case "minRevision":
		if c.MinRevision, err = strconv.ParseInt(value, 10, 64); err != nil || c.MinRevision < 0 {
			return fmt.Errorf("%s is not a whole number from 0 up, such as a write's X-Revision", invalid.Quote(value))
		}
	default:
		return invalid.At("", unsupported)
	}
	return err
}

// ParseBool reads a flag in a query.
func ParseBool(s string) (bool, error) {
	b, err := strconv.ParseBool(s)
	if err != nil {
		return false, fmt.Errorf("%s is neither true nor false", invalid.Quote(s))
	}
	return b, nil
}

// orNow returns at, or now when the request gave no time.
func orNow(at, now time.Time) time.Time {
	if at.IsZero() {
		return now
	}
	return at
}
