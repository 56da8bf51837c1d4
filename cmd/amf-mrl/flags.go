package main

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// choice is a flag that takes one of a few words, in either case.
type choice struct {
	value   string
	allowed []string
}

func (c *choice) String() string { return c.value }
func (c *choice) Type() string   { return strings.Join(c.allowed, "|") }

func (c *choice) Set(s string) error {
	i := slices.IndexFunc(c.allowed, func(word string) bool { return strings.EqualFold(word, s) })
	if i < 0 {
		return fmt.Errorf("must be one of %s", strings.Join(c.allowed, ", "))
	}
	c.value = c.allowed[i]
	return nil
}

// addChoice adds a flag that the shell completes. With no initial value it is required.
func addChoice(cmd *cobra.Command, name, initial, usage string, allowed ...string) *choice {
	c := &choice{value: initial, allowed: allowed}
	if initial == "" {
		usage += " (required)"
	}
	cmd.Flags().Var(c, name, usage)
	completeFlag(cmd, name, allowed...)
	if initial == "" {
		must(cmd.MarkFlagRequired(name))
	}
	return c
}

func completeFlag(cmd *cobra.Command, name string, values ...string) {
	must(cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp)))
}

// must is for cobra's set-up calls, which fail only on a misspelt flag name.
func must(err error) {
	if err != nil {
		panic(err)
	}
}

// variableFor returns the name of a flag's environment variable.
func variableFor(flag string) string {
	return "AMF_MRL_" + strings.ToUpper(strings.ReplaceAll(flag, "-", "_"))
}

// bindVariables lets a variable stand in for each flag that cmd has so far. They are
// read at run time, not as defaults, so that --help never shows a database password.
// An empty variable counts as unset, since compose files pass those on.
func bindVariables(cmd *cobra.Command) {
	var bound []*pflag.Flag
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		flag.Usage += " [$" + variableFor(flag.Name) + "]"
		bound = append(bound, flag)
	})
	cmd.PreRunE = func(*cobra.Command, []string) error {
		var errs []error
		for _, flag := range bound {
			name := variableFor(flag.Name)
			value := strings.TrimSpace(os.Getenv(name))
			if flag.Changed || value == "" {
				continue
			}
			if err := flag.Value.Set(value); err != nil {
				if flag.Value.Type() == "bool" {
					err = errors.New("must be true or false")
				}
				errs = append(errs, fmt.Errorf("invalid value %q in %s: %w", value, name, err))
			}
		}
		return errors.Join(errs...)
	}
}
