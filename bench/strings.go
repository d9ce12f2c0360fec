package main

import (
	"fmt"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strings"

	"github.com/tameglob/tameglob/extglob"
)

// strings measures matching that involves no tree: a shell's, and a filter's.
func (b *bench) strings() {
	b.compileAndMatch()
	b.filterLines()
}

// compileAndMatch compiles a pattern afresh for each name, as a shell does for
// each case statement.
func (b *bench) compileAndMatch() {
	var names []string
	for _, entry := range b.entries {
		names = append(names, path.Base(entry))
	}
	table("`extglob.Compile` and one match, for each name", "Pattern", "tameglob", "`filepath.Match`", "Times its time")
	for _, pattern := range []string{"*.tar.gz", "*_test.*", "*.[ch]", "*_???64.go"} {
		t := race(pattern, b.rounds,
			matching(names, func(name string) bool { return must(extglob.Compile(pattern, nil)).Match(name) }),
			matching(names, func(name string) bool { return must(filepath.Match(pattern, name)) }))
		row(code(pattern), ns(t[0]/float64(len(names))), ns(t[1]/float64(len(names))), times(t[0]/t[1]))
	}
}

// filterLines times whole processes that pick from a million lines: Linux's
// paths, over and over.
func (b *bench) filterLines() {
	paths, _ := readLinux()
	if paths = visible(paths)(); paths == nil { // grep would print hidden names too
		paths = b.entries
	}
	const count = 1_000_000
	var lines strings.Builder
	for i := range count {
		lines.WriteString(paths[i%len(paths)] + "\n")
	}
	input := filepath.Join(b.scratch, "lines")
	check(os.WriteFile(input, []byte(lines.String()), 0o644))
	table("`match` on 1,000,000 lines, whole processes", "Pattern", "`match`", "grep", "ripgrep", "Against grep", "Against ripgrep")
	for _, extension := range []string{"c", "rs"} {
		pattern, regexp := "**/*."+extension, `\.`+extension+"$"
		t := race(pattern, b.rounds, b.filtering(input, b.tameglob(), "match", pattern), b.filtering(input, "grep", regexp), b.filtering(input, "rg", regexp))
		row(code(pattern), ms(t[0]), ms(t[1]), ms(t[2]), times(t[1]/t[0]), times(t[2]/t[0]))
	}
}

// filtering returns a runner for a command that reads the file input as its
// standard input, or nil if it is not installed.
func (b *bench) filtering(input string, args ...string) runner {
	if _, err := exec.LookPath(args[0]); err != nil {
		fmt.Fprintf(os.Stderr, "%s is not installed, and is left out\n", args[0])
		return nil
	}
	return func() func() []string {
		in, out := must(os.Open(input)), must(os.Create(filepath.Join(b.scratch, "out")))
		cmd := exec.Command(args[0], args[1:]...)
		cmd.Stdin, cmd.Stdout, cmd.Stderr = in, out, os.Stderr
		if err := cmd.Run(); cmd.ProcessState.ExitCode() != 1 { // 1 is no match
			check(err)
		}
		check(in.Close())
		check(out.Close())
		return b.output
	}
}
