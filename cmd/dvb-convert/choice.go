package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dvb/dvb/internal/spell"
)

// A choice is a flag that takes one of a few words.
type choice[S ~string] struct {
	value *S
	words []string
}

func addChoice[S ~string](cmd *cobra.Command, value *S, name, usage string, options ...S) {
	c := choice[S]{value: value}
	for _, option := range options {
		c.words = append(c.words, string(option))
	}
	cmd.Flags().Var(c, name, usage)
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(c.words, cobra.ShellCompDirectiveNoFileComp))
}

func (c choice[S]) String() string { return string(*c.value) }
func (c choice[S]) Type() string   { return strings.Join(c.words, "|") }

func (c choice[S]) Set(word string) error {
	if !slices.Contains(c.words, word) {
		return spell.Unknown("value", word, c.words)
	}
	*c.value = S(word)
	return nil
}
