package strictjson

import (
	"bytes"
	"encoding/json"
)

// scanner walks JSON whose syntax has been checked already.
type scanner struct {
	data []byte
	pos  int
}

// peek returns the first byte of the next value or closing bracket.
func (s *scanner) peek() byte {
	for {
		switch c := s.data[s.pos]; c {
		case ' ', '\t', '\r', '\n', ',', ':':
			s.pos++
		default:
			return c
		}
	}
}

// more reports whether the open object or list has another member, and steps
// over its closing bracket when it has none.
func (s *scanner) more() bool {
	if c := s.peek(); c == '}' || c == ']' {
		s.pos++
		return false
	}
	return true
}

// raw returns the whole of the next value.
func (s *scanner) raw() []byte {
	first := s.peek()
	start := s.pos
	switch first {
	case '"':
		s.pos = endOfString(s.data, s.pos)
	case '{', '[':
		for s.pos++; s.more(); {
			s.raw()
		}
	default:
		if n := bytes.IndexAny(s.data[s.pos:], ",]} \t\r\n"); n >= 0 {
			s.pos += n
		} else {
			s.pos = len(s.data)
		}
	}
	return s.data[start:s.pos]
}

// endOfString returns the offset after the string that opens at start.
func endOfString(data []byte, start int) int {
	for i := start + 1; i < len(data); i++ {
		switch data[i] {
		case '\\':
			i++
		case '"':
			return i + 1
		}
	}
	return len(data)
}

// unquote returns the text of a valid JSON string.
func unquote(raw []byte) []byte {
	if bytes.IndexByte(raw, '\\') < 0 {
		return raw[1 : len(raw)-1]
	}
	var s string
	_ = json.Unmarshal(raw, &s) // the syntax was checked
	return []byte(s)
}

// describe names the type of the value that begins with first.
func describe(first byte) string {
	switch first {
	case '{':
		return "an object"
	case '[':
		return "a list"
	case '"':
		return "a string"
	case 't', 'f':
		return "a boolean"
	case 'n':
		return "null"
	}
	return "a number"
}
