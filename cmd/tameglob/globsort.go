package main

import (
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"
)

// sortKeys are the keys of bash's GLOBSORT.
var sortKeys = []string{"name", "numeric", "size", "blocks", "mtime", "atime", "ctime", "nosort"}

// A globSort is the value of --globsort. Bash takes an unknown key for "name",
// but here a typing slip would then pass for an answer, so it is refused.
type globSort string

func (s *globSort) String() string { return string(*s) }
func (s *globSort) Type() string   { return "string" }

func (s *globSort) Set(text string) error {
	key := text
	if strings.HasPrefix(text, "-") || strings.HasPrefix(text, "+") {
		key = text[1:]
	}
	if text == "" || key != "" && !slices.Contains(sortKeys, key) { // a bare sign is by name
		return errors.New("want one of " + strings.Join(sortKeys, ", ") + ", after a - to reverse it")
	}
	*s = globSort(text)
	return nil
}

// defineGlobSort gives a subcommand the flag --globsort.
func defineGlobSort(cmd *cobra.Command, value *string) {
	cmd.Flags().Var((*globSort)(value), "globsort", "sort by `KEY`: "+strings.Join(sortKeys, ", ")+"; -KEY reverses")
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc("globsort", completeSortKey))
}

func completeSortKey(_ *cobra.Command, _ []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
	sign := typed[:len(typed)-len(strings.TrimLeft(typed, "+-"))]
	var keys []cobra.Completion
	for _, key := range sortKeys {
		keys = append(keys, sign+key)
	}
	return keys, cobra.ShellCompDirectiveNoFileComp
}
