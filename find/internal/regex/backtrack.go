package regex

import (
	"errors"
	"fmt"
	"runtime"
	"strings"
	"time"

	"github.com/dlclark/regexp2/v2"
	widesyntax "github.com/dlclark/regexp2/v2/syntax"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/meter"
)

const (
	// stepTime converts regexp2's time to steps, since it counts none.
	stepTime = 2 * time.Nanosecond
	// firstTry is how long a match runs before the context is looked at. Each
	// further try is twice as long.
	firstTry = 200 * time.Millisecond
	// stackSlots caps the backtracking stack at 8 MiB.
	stackSlots = 1 << 20
)

// interruptible says that regexp2's time-out works. Its clock is a second
// goroutine, which on WebAssembly cannot run until the match has ended.
var interruptible = runtime.GOARCH != "wasm"

// A backtracking is an expression that only regexp2 can run.
type backtracking struct {
	source string
	tree   *widesyntax.RegexNode // for its worst case
}

// compileWide compiles a text in regexp2's syntax, which is wider than Go's.
func compileWide(source string, m *meter.Meter) (*Regexp, error) {
	// The parser compares each repeat with those after it: a*b*a*b*... of 30,000
	// takes half a second.
	repeats := int64(0)
	for _, sign := range "*+?{" {
		repeats += int64(strings.Count(source, string(sign)) - strings.Count(source, `\x`+string(sign)))
	}
	if !m.Steps(int(min(repeats*repeats/4, 1<<30))) {
		return nil, m.Err()
	}
	start, options := time.Now(), widesyntax.ParseOptions{RegexOptions: widesyntax.RE2}
	// Alone first, so that a stray ) cannot pair with the wrapper's.
	tree, err := widesyntax.Parse(source, options)
	if err != nil {
		return nil, describe(err)
	}
	var whole string
	for _, end := range []string{"", `\E`, "\n"} { // a \Q or a comment may be open
		whole = `\A(?:` + source + end + `)\z`
		if tree, err = widesyntax.Parse(whole, options); err == nil {
			break
		}
	}
	switch {
	case err != nil:
		return nil, describe(err)
	case regular(tree.Root) && writtenOut(tree.Root) <= maxWrittenOut:
		b := newBuilder(m)
		return b.finish(b.fromWide(tree.Root, accept))
	case !chargeTime(m, start):
		return nil, m.Err()
	}
	if _, err = newRegexp2(whole, m); err != nil {
		return nil, err
	}
	return &Regexp{backtracking: &backtracking{whole, tree.Root}}, nil
}

func newRegexp2(source string, m *meter.Meter) (*regexp2.Regexp, error) {
	if m.Err() != nil {
		return nil, m.Err()
	}
	start := time.Now()
	re, err := regexp2.Compile(source, regexp2.RE2, regexp2.OptionMaxBacktrackingStackSize(stackSlots))
	if !chargeTime(m, start) {
		return nil, m.Err()
	}
	return re, describe(err)
}

// describe leaves the whole expression out of a syntax error.
func describe(err error) error {
	if bad, ok := errors.AsType[*widesyntax.Error](err); ok {
		return fmt.Errorf("%.100s", fmt.Sprintf(string(bad.Code), bad.Args...))
	}
	return err
}

func chargeTime(m *meter.Meter, start time.Time) bool {
	return m.Steps(int(min(time.Since(start)/stepTime, 1<<30)))
}

// A backtracker is the Matcher of a backtracking. It has a regexp2 of its own,
// whose time-out it sets for each match.
type backtracker struct {
	*backtracking
	meter *meter.Meter
	re    *regexp2.Regexp // nil until the first match
	path  []rune
}

func (b *backtracker) Match(dir, leaf string) (match bool, err error) {
	m := b.meter
	if b.re == nil {
		if b.re, err = newRegexp2(b.source, m); err != nil {
			return false, err
		}
	}
	b.path = appendRunes(appendRunes(b.path[:0], dir), leaf)
	for try := firstTry; m.Steps(len(dir) + len(leaf)); try *= 2 {
		start, ctx := time.Now(), m.Context()
		if interruptible {
			left := min(time.Duration(m.Left(tameglob.MaxMatchSteps)), time.Hour) * stepTime
			if end, ok := ctx.Deadline(); ok {
				left = min(left, max(end.Sub(start), 0))
			}
			b.re.MatchTimeout = min(try, left)
		} else if err := b.admit(); err != nil {
			return false, err
		}
		match, err = b.re.MatchRunes(b.path)
		switch {
		case !chargeTime(m, start):
		case errors.Is(err, regexp2.ErrBacktrackingStackLimit):
			return false, fmt.Errorf("the backtracking stack is full: %w", stepLimit(m))
		case !errors.Is(err, regexp2.ErrMatchTimeout):
			return match, err
		case ctx.Err() != nil:
			return false, ctx.Err()
		}
	}
	return false, m.Err()
}

func appendRunes(runes []rune, text string) []rune {
	for text != "" {
		r, size := decode(text)
		runes, text = append(runes, r), text[size:]
	}
	return runes
}

// stepLimit returns the error of a match that the steps left cannot pay for.
func stepLimit(m *meter.Meter) error {
	return &tameglob.LimitError{Limit: tameglob.MaxMatchSteps, Value: m.Budget.Max(tameglob.MaxMatchSteps)}
}
