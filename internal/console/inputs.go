package console

import (
	"errors"
	"net/http"
	"strings"

	"github.com/amf-mrl/amf-mrl/invalid"
)

// input is a control outside a record's form.
type input struct{ Name, Value, Error string }

// inputs holds such controls by name.
type inputs map[string]*input

func (r *request) inputs(names ...string) inputs {
	all := inputs{}
	for _, name := range names {
		all[name] = &input{Name: name, Value: r.get(name)}
	}
	return all
}

func (all inputs) valid() bool {
	for _, in := range all {
		if in.Error != "" {
			return false
		}
	}
	return true
}

// status is that of a page that shows these inputs.
func (all inputs) status() int {
	if all.valid() {
		return http.StatusOK
	}
	return http.StatusBadRequest
}

// require parses an input, and notes a failure beside it.
func require[T any](in *input, parse func(string) (T, error)) T {
	value, err := parse(in.Value)
	if err != nil {
		in.Error = err.Error()
	}
	return value
}

// optional is require for an input that may be empty.
func optional[T any](in *input, parse func(string) (T, error)) (value T) {
	if in.Value == "" {
		return value
	}
	return require(in, parse)
}

// blame notes each fault of err beside the input of its name, and reports whether all had one.
func (all inputs) blame(err error) bool {
	faults, ok := errors.AsType[invalid.Params](err)
	for _, fault := range faults {
		if in := all[strings.TrimPrefix(fault.Path, "/")]; in != nil {
			in.Error = fault.Reason
		} else {
			ok = false
		}
	}
	return ok
}
