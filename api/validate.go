package api

import (
	"errors"
	"reflect"
	"strings"

	"github.com/go-playground/validator/v10"

	"github.com/amf-mrl/amf-mrl/invalid"
)

var tagValidator = newTagValidator()

func newTagValidator() *validator.Validate {
	v := validator.New(validator.WithRequiredStructEnabled())
	v.RegisterTagNameFunc(func(field reflect.StructField) string {
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		return name
	})
	return v
}

var namespaceToPointer = strings.NewReplacer(".", "/", "[", "/", "]", "")

// checkTags applies a request struct's validate tags. A fault's path is the
// field's JSON name after prefix: "/" for a body, "query " for a query.
func checkTags[T any](request *T, prefix string) error {
	err := tagValidator.Struct(request)
	faults, ok := errors.AsType[validator.ValidationErrors](err)
	if !ok {
		return err
	}
	var params invalid.Params
	for _, fault := range faults {
		path := strings.TrimPrefix(fault.Namespace(), reflect.TypeFor[T]().Name()+".")
		params.Add(prefix+namespaceToPointer.Replace(path), "%s", describe(fault))
	}
	return params.Err()
}

func describe(fault validator.FieldError) string {
	unit := ""
	if kind := fault.Kind(); kind == reflect.String {
		unit = " characters long"
	} else if kind == reflect.Slice || kind == reflect.Map {
		unit = " items long"
	}
	switch fault.Tag() {
	case "required":
		return "is required"
	case "min", "gte":
		return "must be at least " + fault.Param() + unit
	case "max", "lte":
		return "must be at most " + fault.Param() + unit
	case "oneof":
		return "must be one of " + strings.ReplaceAll(fault.Param(), " ", ", ")
	}
	return "does not meet the rule " + fault.Tag()
}
