package expand

import (
	"github.com/tameglob/tameglob/internal/automaton"
	"github.com/tameglob/tameglob/internal/meter"
)

// compiled is a batch of words as the rules of one machine.
type compiled struct {
	machine *automaton.Machine
	rules   []wordRule // in the machine's order
}

// A wordRule says what a rule of the machine stands for. Each word with
// wildcards has one. A word with a base (see parsedWord) has a second, right
// after the first, whose spelling is nil.
type wordRule struct {
	word int // its index in the batch
	*spelling
}

// compile compiles the batch.
func (x *expander) compile() (*compiled, error) {
	c := new(compiled)
	b := automaton.NewBuilder(automaton.Config{Mode: automaton.Word, Hidden: x.opts.DotGlob, GlobStar: !x.opts.NoGlobStar}, x.meter)
	for i, w := range x.batch {
		if w.pattern == "" {
			continue
		}
		parsed, err := x.parse(w.pattern)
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
