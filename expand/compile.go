package expand

import (
	"strings"
	"unicode/utf8"

	"github.com/tameglob/tameglob/internal/automaton"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/syntax"
)

// compiled is the patterns of a batch as the rules of one machine.
type compiled struct {
	machine *automaton.Machine
	rules   []wordRule // in the machine's order

	// Most paths end in the same state as the one before, so its rules are kept.
	last      *automaton.State
	lastRules []int
}

// A wordRule says what a rule of the machine stands for. Each pattern has one. A
// pattern with a base (see parsedWord) has a second, right after the first,
// whose spelling is nil.
type wordRule struct {
	word int // its index in the batch
	*spelling
}

// rulesAt returns the rules that match the path before a cursor, in order.
func (c *compiled) rulesAt(at automaton.Cursor, m *meter.Meter) []int {
	if state := at.State(); state != c.last {
		c.last, c.lastRules = state, c.machine.Rules(at, m)
	}
	return c.lastRules
}

// compile compiles the batch, at the expense of m.
func (x *expander) compile(m *meter.Meter) (*compiled, error) {
	c := new(compiled)
	b := automaton.NewBuilder(automaton.Config{Mode: automaton.Word, Hidden: x.opts.DotGlob, GlobStar: !x.opts.NoGlobStar}, m)
	for i, w := range x.batch {
		parsed, err := x.parse(w.pattern, m)
		if err == nil {
			c.rules, err = append(c.rules, wordRule{i, parsed.spelling}), b.Add(parsed.nodes, automaton.Include)
		}
		if err == nil && parsed.base != nil {
			c.rules, err = append(c.rules, wordRule{word: i}), b.Add(parsed.base, automaton.Include)
		}
		if err != nil {
			return nil, meter.At(err, w.pattern)
		}
	}
	c.machine = automaton.NewMachine(b.Program())
	return c, nil
}

// A shell expands the same few words again and again, and compiling *.go takes
// longer than reading a small directory. So an expander keeps the machines of
// everyday batches, with the states that they have built.
//
// That must not show in the budget, or a call would reach its limit at another
// point on its second run. So such a batch costs a fixed price, kept or not, and
// its states are free. That is safe only if they are few. A machine for ASCII
// text with no groups has about one state for each byte of its patterns, and a
// wildcard can at most double that, as each ? does in *a??b.
const (
	everydayBytes     = 64
	everydayWildcards = 3 // a run of stars is one, so **/*.[ch] has three

	// everydayByteCost is the steps for a byte of an everyday pattern: about 150
	// to parse and build it, and 500 for its state and that state's row.
	everydayByteCost = 650

	maxKept = 64 // machines, of a few KiB each
)

// A keptKey is all that an everyday batch's machine depends on.
type keptKey struct {
	patterns                            string // with a NUL between them
	dotGlob, noGlobStar, noGlobSkipDots bool
}

// compiledBatch returns the batch compiled, from x.kept if it is there.
func (x *expander) compiledBatch() (*compiled, error) {
	if !x.isEveryday() {
		return x.compile(&x.meter)
	}
	key := keptKey{x.batch[0].pattern, x.opts.DotGlob, x.opts.NoGlobStar, x.opts.NoGlobSkipDots}
	for i, w := range x.batch {
		if err := syntax.CheckLength(w.pattern, &x.meter); err != nil {
			return nil, meter.At(err, w.pattern)
		}
		if !x.meter.Steps(everydayByteCost * len(w.pattern)) {
			return nil, meter.At(x.meter.Err(), w.pattern)
		}
		if i > 0 {
			key.patterns += "\x00" + w.pattern
		}
	}
	if c := x.kept[key]; c != nil {
		return c, nil
	}

	// A pattern may be a piece of a large script, which must not be kept with it.
	key.patterns = strings.Clone(key.patterns)
	for i := range x.batch {
		x.batch[i].pattern = strings.Clone(x.batch[i].pattern)
	}
	free := meter.For(nil)
	c, err := x.compile(&free)
	if err != nil {
		return nil, err
	}
	c.machine.Prepay()
	if len(x.kept) == maxKept {
		for other := range x.kept { // any one
			delete(x.kept, other)
			break
		}
	}
	x.kept[key] = c
	return c, nil
}

// isEveryday reports whether the batch is sure to have few states. Letters in
// either case and named classes are not, since they tell all of Unicode apart.
func (x *expander) isEveryday() bool {
	if x.batchBytes > everydayBytes || x.opts.NoCaseGlob {
		return false
	}
	wildcards := 0
	for _, w := range x.batch {
		var before byte
		for _, c := range []byte(w.pattern) {
			switch {
			case c == 0 || c == '(' || c >= utf8.RuneSelf || c == ':' && before == '[':
				return false
			case c == '?' || c == '[' || c == '*' && before != '*':
				wildcards++
			}
			before = c
		}
	}
	return wildcards <= everydayWildcards
}
