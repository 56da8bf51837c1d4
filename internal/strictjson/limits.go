package strictjson

import (
	"bytes"
	"strconv"
	"strings"

	"github.com/amf-mrl/amf-mrl/invalid"
)

// Limits on a document's shape, which bound the memory that it takes once read.
// Stored records are read under them too, so they may be raised but never lowered.
const (
	// MaxDepth is how deeply a document may nest. Ours need ten levels.
	MaxDepth = 32

	maxItems   = 100_000 // in one list or object
	maxObjects = 200_000 // in a document
)

// level is an open list or object.
type level struct {
	key    []byte // the member being read, quoted; nil in a list
	commas int
}

// CheckShape refuses a document that is past a limit, in one pass and with no
// memory of its own. It passes whatever else is wrong with data.
func CheckShape(data []byte) error {
	var stack [MaxDepth]level
	var lastString []byte
	depth, objects := 0, 0
	for i := 0; i < len(data); i++ {
		switch c := data[i]; {
		case c == '"':
			start := i
			i = endOfString(data, i) - 1
			lastString = data[start : i+1]
		case c == '{' || c == '[':
			if depth == MaxDepth {
				return pastLimit(nil, "the JSON's nesting is deeper than the limit of %d levels", MaxDepth)
			}
			if c == '{' {
				if objects++; objects > maxObjects {
					return pastLimit(stack[:min(depth, 1)], "the document has more objects than the limit of %d", maxObjects)
				}
			}
			stack[depth], depth = level{}, depth+1
		case depth == 0:
		case c == '}' || c == ']':
			depth--
		case c == ':':
			stack[depth-1].key = lastString
		case c == ',':
			if stack[depth-1].commas++; stack[depth-1].commas == maxItems {
				return pastLimit(stack[:depth-1], "has more items than the limit of %d", maxItems)
			}
		}
	}
	return nil
}

func pastLimit(at []level, format string, limit int) error {
	var path strings.Builder
	for _, l := range at {
		if path.WriteByte('/'); l.key == nil {
			path.WriteString(strconv.Itoa(l.commas))
		} else {
			path.WriteString(segment(bytes.Trim(l.key, `"`)))
		}
	}
	var faults invalid.Params
	faults.AddKind(invalid.Limit, path.String(), format, limit)
	return faults
}

// segment returns a key as part of a path, shortened so that an error stays small.
func segment(key []byte) string {
	return invalid.Key(strings.ToValidUTF8(string(key[:min(len(key), 256)]), ""))
}
