package strictjson

import (
	"reflect"
	"strings"
	"sync"
)

// layout is what a struct type's tags say. Its slices run in parallel.
type layout struct {
	names    []string
	indexes  [][]int
	required []bool
}

var layouts sync.Map // reflect.Type to *layout

func layoutOf(t reflect.Type) *layout {
	if l, ok := layouts.Load(t); ok {
		return l.(*layout)
	}
	l := new(layout)
	for _, f := range reflect.VisibleFields(t) {
		name, _, _ := strings.Cut(f.Tag.Get("json"), ",")
		if name == "" || name == "-" || !f.IsExported() {
			continue
		}
		l.names = append(l.names, name)
		l.indexes = append(l.indexes, f.Index)
		l.required = append(l.required, f.Tag.Get("strict") == "required")
	}
	layouts.Store(t, l)
	return l
}

// Fields returns the JSON names of struct T's fields.
func Fields[T any]() []string { return layoutOf(reflect.TypeFor[T]()).names }
