package main

import (
	"context"
	"crypto/rand"
	"fmt"
	"io"
	"slices"
	"strings"

	shexpand "mvdan.cc/sh/v3/expand"
	"mvdan.cc/sh/v3/interp"
	"mvdan.cc/sh/v3/syntax"
)

// The interpreter has no hook for patterns. But for $(<word) it expands the word
// in the current shell, with no subshell, and hands the result to the open
// handler. So a word can call this program, with a request for a file name.
//
// A request is a run of pieces, each a mark, a letter for its kind, and text.
// With § for the mark, the word "$dir"/*.c becomes
//
//	"$(< §:fields §q$- §, §q"$dir" §l/*.c §.$((results[0]=0)) )${results[@]}"
//
// but for the spaces. The interpreter puts in the values, the handler expands the
// pattern and leaves the paths in the array, and the interpreter reads them from
// there. The "file" itself is empty, since $(...) would drop newlines at its end.

// mark starts each piece. It is random so that no text holds it by chance. A
// script that found it out could only make requests that it can make anyway.
var mark = "\x01" + rand.Text()[:12]

// A kind says what the text of a piece is.
type kind byte

const (
	operation kind = ':' // the name of the operation, which starts a request
	argument  kind = ',' // none: the next argument starts here
	unused    kind = '.' // of no account; it is there for a side effect
	cost      kind = '$' // a limit and an amount to charge to it
	presence  kind = '?' // empty if the parameter before it is not set

	wordEnd  kind = ' ' // none: it parts the words that braces gave
	literal  kind = 'l' // unquoted in the script, so its wildcards count
	quoted   kind = 'q'
	expanded kind = 'e' // as from $x: like literal, but split at $IFS
	// A list has the elements of $@ or of an array, each quoted as for the shell.
	quotedList, expandedList kind = 'Q', 'E'
)

type piece struct {
	kind kind
	text string
}

// A value is an argument of a request: a word with its expansions done.
type value []piece

// text returns the value without regard to its quoting.
func (v value) text() string {
	var text strings.Builder
	for _, p := range v.flat() {
		text.WriteString(p.text)
	}
	return text.String()
}

// flat returns the value with the elements of each list joined by spaces.
func (v value) flat() value {
	v = slices.Clone(v)
	for i, p := range v {
		switch p.kind {
		case quotedList:
			v[i] = piece{quoted, strings.Join(p.elements(), " ")}
		case expandedList:
			v[i] = piece{expanded, strings.Join(p.elements(), " ")}
		}
	}
	return v
}

// elements returns those of a list, or else the piece's text alone.
func (p piece) elements() (all []string) {
	if p.kind != quotedList && p.kind != expandedList {
		return []string{p.text}
	}
	for word, err := range syntax.NewParser().WordsSeq(strings.NewReader(p.text)) {
		if err != nil { // the interpreter has quoted them, so only in a forged request
			break
		}
		text, _ := shexpand.Literal(nil, word)
		all = append(all, text)
	}
	return all
}

// A request is one call from a word.
type request struct {
	interp.HandlerContext
	operation string
	flags     string // $-
	costs     []string
	unset     bool
	args      []value
}

// parseRequest reads a file name that starts with the mark.
func parseRequest(ctx context.Context, name string) *request {
	r := &request{HandlerContext: interp.HandlerCtx(ctx)}
	for text := range strings.SplitSeq(name, mark) {
		if text == "" {
			continue
		}
		switch p := (piece{kind(text[0]), text[1:]}); {
		case p.kind == unused:
		case p.kind == operation:
			r.operation = p.text
		case p.kind == cost:
			r.costs = append(r.costs, p.text)
		case p.kind == presence:
			r.unset = p.text == ""
		case p.kind == argument:
			r.args = append(r.args, nil)
		case r.args == nil:
			r.flags = p.text
		default:
			r.args[len(r.args)-1] = append(r.args[len(r.args)-1], p)
		}
	}
	return r
}

// arg returns an argument, or nothing if there are too few.
func (r *request) arg(i int) value {
	if i >= len(r.args) {
		return nil
	}
	return r.args[i]
}

// The associative arrays that requests write to. A handler cannot assign, but it
// can change an array's map. Subshells share that map until one assigns to the
// array, which copies it. So each request ends with an assignment, and the map that
// it then changes is its own shell's alone.
const (
	resultsVar   = "__tameglob_results"
	subjectsVar  = "__tameglob_subjects"  // the words of case statements
	argumentsVar = "__tameglob_arguments" // results that must outlast those of a redirection
)

// resultsOf returns the array that an operation leaves its results in.
func resultsOf(operation string) string {
	if operation == "arguments" {
		return argumentsVar
	}
	return resultsVar
}

func (r *request) array(name string) map[string]string {
	if m := r.Env.Get(name).Map; m != nil {
		return m
	}
	return map[string]string{} // the script has unset it
}

// serve answers a request, and returns the file that the interpreter asked for.
func (sh *shell) serve(ctx context.Context, r *request) io.ReadWriteCloser {
	results, err := sh.answer(ctx, r)
	if sh.check(ctx, err) {
		results, err = nil, nil // the interpreter runs nothing more
	}
	array := r.array(resultsOf(r.operation))
	clear(array)
	for i, result := range results {
		array[fmt.Sprintf("%09d", i)] = result // elements come in the order of their keys
	}
	if err != nil {
		return readOnly{failingReader{err}}
	}
	return readOnly{strings.NewReader("")}
}

type failingReader struct{ err error }

func (r failingReader) Read([]byte) (int, error) { return 0, r.err }

// An abandonError makes the interpreter give up the rest of the line, as bash
// does under failglob.
type abandonError struct{ error }

// Unwrap returns an error of the kind that has that effect. Its type is private,
// so the way to get one is to cause one.
func (abandonError) Unwrap() error {
	division := &syntax.BinaryArithm{Op: syntax.Quo, X: word(lit("1")), Y: word(lit("0"))}
	_, err := shexpand.Literal(nil, word(&syntax.ArithmExp{X: division}))
	return err
}
