package console

import (
	"cmp"
	"fmt"
	"net/http"
	"path"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// reference is as much of an OpenAPI document as the page shows.
type reference struct {
	Info       struct{ Summary, Description string }
	Tags       []*apiTag
	Paths      ordered[ordered[yaml.Node]]
	Components struct {
		Parameters map[string]apiParameter
		Responses  map[string]apiBody
		Schemas    ordered[*apiSchema]
	}
}

type apiTag struct {
	Name, Description string
	Operations        []*apiOperation `yaml:"-"`
}

type apiOperation struct {
	Method, Path         string `yaml:"-"`
	Summary, Description string
	Tags                 []string
	Roles                []string `yaml:"x-roles"`
	Parameters           []apiParameter
	RequestBody          *apiBody `yaml:"requestBody"`
	Responses            ordered[apiBody]
}

type apiParameter struct {
	Ref                   string `yaml:"$ref"`
	Name, In, Description string
	Required              bool
	Schema                *apiSchema
}

type apiBody struct {
	Ref         string `yaml:"$ref"`
	Description string
	Content     ordered[struct{ Schema *apiSchema }]
}

type apiSchema struct {
	Ref                string `yaml:"$ref"`
	Description, Const string
	Pattern, Default   string
	Minimum, Maximum   string
	Type               oneOrMore
	Enum, Required     []string
	Properties         ordered[*apiSchema]
	Items              *apiSchema
	Values             *apiSchema   `yaml:"additionalProperties"`
	OneOf              []*apiSchema `yaml:"oneOf"`
	AnyOf              []*apiSchema `yaml:"anyOf"`
	AllOf              []*apiSchema `yaml:"allOf"`
}

// UnmarshalYAML passes over the schemas true and false.
func (s *apiSchema) UnmarshalYAML(node *yaml.Node) error {
	type plain apiSchema
	if node.Kind == yaml.ScalarNode {
		return nil
	}
	return node.Decode((*plain)(s))
}

// Target is the name of the schema that s refers to, if it does.
func (s *apiSchema) Target() string {
	name, _, _ := strings.Cut(strings.TrimPrefix(s.Ref, "#/components/schemas/"), "/")
	return name
}

// Requires reports whether an object must have a property.
func (s *apiSchema) Requires(name string) bool { return slices.Contains(s.Required, name) }

// Alternatives are the schemas of which a value must fit one.
func (s *apiSchema) Alternatives() []*apiSchema { return slices.Concat(s.OneOf, s.AnyOf) }

type oneOrMore []string

func (o *oneOrMore) UnmarshalYAML(node *yaml.Node) error {
	if node.Kind == yaml.ScalarNode {
		*o = []string{node.Value}
		return nil
	}
	return node.Decode((*[]string)(o))
}

// ordered is a mapping in the order of its document.
type ordered[T any] []named[T]

type named[T any] struct {
	Name  string
	Value T
}

func (o *ordered[T]) UnmarshalYAML(node *yaml.Node) error {
	for pair := range slices.Chunk(node.Content, 2) {
		item := named[T]{Name: pair[0].Value}
		if err := pair[len(pair)-1].Decode(&item.Value); err != nil {
			return err
		}
		*o = append(*o, item)
	}
	return nil
}

func readReference(document []byte) (*reference, error) {
	ref := new(reference)
	if err := yaml.Unmarshal(document, ref); err != nil {
		return nil, err
	}
	for _, p := range ref.Paths {
		var shared []apiParameter
		for _, item := range p.Value {
			var err error
			if item.Name == "parameters" {
				err = item.Value.Decode(&shared)
			} else {
				op := &apiOperation{Method: strings.ToUpper(item.Name), Path: p.Name}
				if err = item.Value.Decode(op); err == nil {
					err = ref.add(op, shared)
				}
			}
			if err != nil {
				return nil, fmt.Errorf("%s %s: %w", item.Name, p.Name, err)
			}
		}
	}
	return ref, nil
}

// add resolves an operation's references, and files it under its tag.
func (ref *reference) add(op *apiOperation, shared []apiParameter) error {
	op.Parameters = slices.Concat(shared, op.Parameters)
	for i, p := range op.Parameters {
		if p.Ref != "" {
			op.Parameters[i] = ref.Components.Parameters[path.Base(p.Ref)]
		}
	}
	for i, response := range op.Responses {
		if response.Value.Ref != "" {
			op.Responses[i].Value = ref.Components.Responses[path.Base(response.Value.Ref)]
			op.Responses[i].Value.Description = cmp.Or(response.Value.Description, op.Responses[i].Value.Description)
		}
	}
	i := slices.IndexFunc(ref.Tags, func(tag *apiTag) bool { return slices.Contains(op.Tags, tag.Name) })
	if i < 0 {
		return fmt.Errorf("none of its tags %v is declared", op.Tags)
	}
	ref.Tags[i].Operations = append(ref.Tags[i].Operations, op)
	return nil
}

func (c *Console) referencePage(r *request) error {
	ref, err := c.reference()
	if err != nil {
		return fmt.Errorf("read the OpenAPI document: %w", err)
	}
	return render(r, http.StatusOK, "reference", page[*reference]{Title: "API reference", Section: "api", Data: ref})
}
