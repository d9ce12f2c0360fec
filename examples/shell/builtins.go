package main

import (
	"context"
	"crypto/rand"
	"fmt"
	"slices"
	"strings"

	"mvdan.cc/sh/v3/interp"
	"mvdan.cc/sh/v3/syntax"

	"github.com/tameglob/tameglob/vfs"
)

// own starts the name under which a builtin of this program's goes to the exec
// handler. Under its plain name the interpreter would run its own.
const own = "__tameglob_"

// interpreters is the name of a command that runs the interpreter's own builtin.
// A script must not guess it, nor can it be the mark, which set -x would show.
var interpreters = own + rand.Text()

// intercept sees each command before it runs. It rewrites the code that the
// interpreter is about to parse by itself, and keeps builtins from the host.
func (sh *shell) intercept(ctx context.Context, args []string) ([]string, error) {
	bare := args
	for len(bare) > 1 && (bare[0] == "builtin" || bare[0] == "command") {
		if bare[1] == "--" && len(bare) > 2 {
			bare = bare[1:]
		} else if strings.HasPrefix(bare[1], "-") {
			break
		}
		bare = bare[1:]
	}
	name, rest := bare[0], slices.Clone(bare[1:])
	switch name {
	case "eval":
		if len(rest) > 0 && rest[0] == "--" {
			rest = rest[1:]
		}
		rest = []string{sh.rewriteText(strings.Join(rest, " "))}
	case "trap":
		if i := min(slices.Index(rest, "--")+1, 1); len(rest) > i+1 && rest[i] != "-" {
			rest[i] = sh.rewriteText(rest[i])
		}
	case "alias":
		for i, arg := range rest {
			if alias, words, ok := strings.Cut(arg, "="); ok && isWords(words) { // a space at its end has a meaning
				rewritten := strings.TrimSpace(sh.rewriteText(": " + words))
				rest[i] = alias + "=" + strings.TrimSpace(strings.TrimPrefix(rewritten, ":")) + words[len(strings.TrimRight(words, " \t")):]
			}
		}
	case "source", ".":
		if len(rest) > 0 {
			rest[0] = sourcePrefix + rest[0]
		}
	case "test", "[":
		for i := range rest {
			if i > 0 && (isFileTest(rest[i-1]) || comparesFiles(rest[i-1])) || i+1 < len(rest) && comparesFiles(rest[i+1]) {
				rest[i] = sh.exactPath(ctx, rest[i])
			}
		}
	case "shopt", "pwd", "type", "command":
		name = own + name
	default:
		return args, nil
	}
	return append([]string{name}, rest...), nil
}

// isWords reports whether code is a list of words, as the interpreter requires of
// an alias. It refuses any other, such as "a; b", with a message of its own.
func isWords(code string) bool {
	for _, err := range syntax.NewParser().WordsSeq(strings.NewReader(code)) {
		if err != nil {
			return false
		}
	}
	return true
}

// sourcePrefix tells the open handler that a file is a script to rewrite.
var sourcePrefix = "source" + mark

// rewriteText is rewrite for code that must reach the interpreter as text. Code
// that does not parse stays as it is, for the interpreter to report.
func (sh *shell) rewriteText(code string) string {
	file, err := sh.rewrite(code, "")
	if err != nil {
		return code
	}
	// Printing gives each statement a line. But failglob abandons the line of the
	// code as it was, so statements that shared one go in braces.
	var lines []*syntax.Stmt
	for rest := file.Stmts; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n-1].Semicolon.IsValid() && rest[n-1].Semicolon.Line() == rest[n].Pos().Line() {
			n++
		}
		if lines = append(lines, rest[0]); n > 1 {
			lines[len(lines)-1] = &syntax.Stmt{Cmd: &syntax.Block{Stmts: rest[:n]}}
		}
		rest = rest[n:]
	}
	return source(&syntax.File{Stmts: lines})
}

// pwd prints the working directory, with -P after resolving its links.
func (sh *shell) pwd(ctx context.Context, args []string) error {
	hc := interp.HandlerCtx(ctx)
	flags, _, err := parseFlags(args, "LP")
	dir := hc.Dir
	if err == nil && flags['P'] {
		dir, err = vfs.Locate(sh.fsys, "", dir, true)
		dir = strings.TrimSuffix("/"+dir, ".")
	}
	if err == nil {
		_, err = fmt.Fprintln(hc.Stdout, dir)
	}
	return err
}

// lookUp is "type" and "command -v", which would search the host for programs.
func (sh *shell) lookUp(ctx context.Context, builtin string, args []string) (status error) {
	hc := interp.HandlerCtx(ctx)
	flags, names, err := parseFlags(args, "vtpP")
	if err != nil {
		return err
	}
	for _, name := range names {
		switch {
		case slices.Contains(commandNames, name):
			answer := name + " is a shell builtin"
			if flags['t'] {
				answer = "builtin"
			} else if flags['v'] {
				answer = name
			}
			_, err = fmt.Fprintln(hc.Stdout, answer)
		case strings.Contains(name, "/"):
			err = interp.ExitStatus(1)
		default:
			line := slices.Concat([]string{interpreters, builtin}, args[:len(args)-len(names)], []string{name})
			if err = nil; !succeeds(ctx, "(PATH=/dev/null "+quote(line...)+")") {
				err = interp.ExitStatus(1)
			}
		}
		if err != nil {
			status = interp.ExitStatus(1)
		}
	}
	return status
}

// succeeds runs code that needs no rewriting, from the exec handler, and reports
// whether its status is 0. A failure must not become the shell's own, which under
// set -e would end it, so the answer comes back in a variable.
func succeeds(ctx context.Context, code string) bool {
	const answer = own + "succeeded"
	hc := interp.HandlerCtx(ctx)
	err := hc.Builtin(ctx, []string{"eval", code + " && " + answer + "=1 || " + answer + "="})
	return err == nil && hc.Env.Get(answer).String() != ""
}

// quote returns words as shell code that stands for just those.
func quote(words ...string) string {
	code := make([]string, len(words))
	for i, w := range words {
		code[i] = source(singleQuoted(w))
	}
	return strings.Join(code, " ")
}
