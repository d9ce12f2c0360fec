package regex

import (
	"errors"
	"fmt"
	"time"

	"github.com/dlclark/regexp2/v2"
	"github.com/dlclark/regexp2/v2/syntax"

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

// backtracker holds a regexp2 of its own, whose time-out it sets for each match.
type backtracker struct {
	re    *regexp2.Regexp
	runes []rune
}

func compileBacktracking(source string, m *meter.Meter) (*Regexp, error) {
	// Alone first, so that a stray ) cannot pair with the wrapper's.
	start := time.Now()
	_, err := syntax.Parse(source, syntax.ParseOptions{RegexOptions: syntax.RE2})
	if chargeTime(m, start); err != nil {
		return nil, describe(err)
	}
	for _, end := range []string{"", `\E`, "\n"} { // a \Q or a comment may be open
		whole := `\A(?:` + source + end + `)\z`
		if _, err = newRegexp2(whole, m); err == nil {
			return &Regexp{source: whole}, nil
		}
	}
	return nil, err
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
	if bad, ok := errors.AsType[*syntax.Error](err); ok {
		return fmt.Errorf("%.100s", fmt.Sprintf(string(bad.Code), bad.Args...))
	}
	return err
}

func chargeTime(m *meter.Meter, start time.Time) bool {
	return m.Steps(int(min(time.Since(start)/stepTime, 1<<30)))
}

func (m *Matcher) backtrack(path []byte) (match bool, err error) {
	b := &m.tracker
	if b.re == nil {
		if b.re, err = newRegexp2(m.source, m.meter); err != nil {
			return false, err
		}
	}
	b.runes = b.runes[:0]
	for text := (runeReader{path}); len(text.rest) > 0; {
		r, _, _ := text.ReadRune()
		b.runes = append(b.runes, r)
	}
	for try := firstTry; m.meter.Steps(len(path)); try *= 2 {
		left := min(time.Duration(m.meter.Left(tameglob.MaxMatchSteps)), time.Hour) * stepTime
		start, ctx := time.Now(), m.meter.Context()
		if end, ok := ctx.Deadline(); ok {
			left = min(left, max(end.Sub(start), 0))
		}
		b.re.MatchTimeout = min(try, left)
		match, err = b.re.MatchRunes(b.runes)
		switch {
		case !chargeTime(m.meter, start):
		case errors.Is(err, regexp2.ErrBacktrackingStackLimit):
			return false, fmt.Errorf("the backtracking stack is full: %w", stepLimit(m.meter))
		case !errors.Is(err, regexp2.ErrMatchTimeout):
			return match, err
		case ctx.Err() != nil:
			return false, ctx.Err()
		}
	}
	return false, m.meter.Err()
}
