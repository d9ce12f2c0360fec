// Shell is a sandboxed shell: the interpreter of mvdan.cc/sh, with tameglob for
// its files and for all its pattern work. It is here to be read and copied, and
// docs/shell.md walks through it.
//
//	shell [-C DIR] -c SCRIPT [NAME [ARG...]]
//
// The script sees DIR under an overlay, so the disk never changes, and no
// process is started. One budget bounds all its patterns. The exit status is the
// script's, 2 for bad usage or syntax, and 3 at a limit.
//
//	shell.go     makes the sandbox and the interpreter
//	rewrite.go   turns each pattern in the script into a request
//	braces.go    spells out braces
//	request.go   carries a request from the interpreter to this program
//	marks.go     builds the parts of a word that make a request
//	split.go     splits words into fields
//	patterns.go  answers requests, with packages expand and extglob
//	options.go   keeps shopt's options
//	builtins.go  stands between the script and eval, source and their kin
//	files.go     gives the interpreter its files
//	commands.go  has find, cat, sort, mkdir and rm
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"

	"mvdan.cc/sh/v3/interp"

	"github.com/tameglob/tameglob"
)

func main() {
	dir := flag.String("C", ".", "the `directory` that the script sees and starts in")
	script := flag.String("c", "", "the `script` to run")
	flag.Parse()
	given := false
	flag.Visit(func(f *flag.Flag) { given = given || f.Name == "c" })
	if !given {
		flag.Usage()
		os.Exit(2)
	}
	job := job{dir: *dir, script: *script, args: flag.Args(), stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr}
	err := job.run(context.Background())
	if _, bare := errors.AsType[interp.ExitStatus](err); err != nil && !bare {
		fmt.Fprintln(os.Stderr, "shell:", err)
	}
	os.Exit(exitStatus(err))
}

func exitStatus(err error) int {
	if status, ok := errors.AsType[interp.ExitStatus](err); ok || err == nil {
		return int(status)
	} else if errors.Is(err, tameglob.ErrLimit) {
		return 3
	}
	return 2
}
