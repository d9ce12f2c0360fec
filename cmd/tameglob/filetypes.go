package main

import (
	"errors"
	"io/fs"
	"strings"

	"github.com/spf13/cobra"
)

// fileTypes are the types by their letter in --type and their name in JSON.
var fileTypes = []struct {
	letter, name string
	mode         fs.FileMode
}{
	{"f", "file", 0},
	{"d", "directory", fs.ModeDir},
	{"l", "symlink", fs.ModeSymlink},
	{"p", "fifo", fs.ModeNamedPipe},
	{"s", "socket", fs.ModeSocket},
	{"b", "block", fs.ModeDevice},
	{"c", "character", fs.ModeDevice | fs.ModeCharDevice},
}

func typeName(mode fs.FileMode) string {
	for _, t := range fileTypes {
		if t.mode == mode {
			return t.name
		}
	}
	return "unknown"
}

// A typeList is the value of --type. Repeating the flag adds to it.
type typeList []fs.FileMode

func (l *typeList) String() string { return "" }
func (l *typeList) Type() string   { return "types" }

func (l *typeList) Set(text string) error {
	for given := range strings.SplitSeq(text, ",") {
		before := len(*l)
		for _, t := range fileTypes {
			if given == t.letter || given == t.name {
				*l = append(*l, t.mode)
			}
		}
		if len(*l) == before {
			return errors.New("want f, d, l, p, s, b or c, with commas between them")
		}
	}
	return nil
}

func completeType(*cobra.Command, []string, string) ([]cobra.Completion, cobra.ShellCompDirective) {
	var letters []cobra.Completion
	for _, t := range fileTypes {
		letters = append(letters, cobra.CompletionWithDesc(t.letter, t.name))
	}
	return letters, cobra.ShellCompDirectiveNoFileComp
}
