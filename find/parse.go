package find

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/find/internal/regex"
	"github.com/tameglob/tameglob/internal/meter"
)

// wordCost is the steps that a word of the expression costs. Each may take a
// few KiB in a run, so the default limit allows 50,000.
const wordCost = 10_000

// A parser reads a command line into its Command, by recursive descent.
type parser struct {
	*Command
	meter *meter.Meter
	rest  []string
	last  string // the last word taken that is no argument
	depth int    // of parentheses

	// What earlier words have set.
	dialect   regex.Dialect
	dayStart  bool
	prints    bool // an action takes the place of the implied -print
	saidDepth bool // -depth was given, not only implied
}

func (p *parser) parse() error {
	if err := p.leadingOptions(); err != nil {
		return err
	}
	for len(p.rest) > 0 && !startsExpression(p.rest[0]) {
		p.starts, p.rest = append(p.starts, p.rest[0]), p.rest[1:]
	}
	whole := &expr{operator: and}
	if len(p.rest) > 0 {
		given, err := p.list(comma)
		if err != nil {
			return err
		}
		if len(p.rest) > 0 {
			return &ExprError{p.rest[0], errors.New("there is no ( before it")}
		}
		whole.parts = append(whole.parts, given)
	}
	if p.deletes && p.prunes && !p.saidDepth {
		return &ExprError{"-prune", errors.New("it does nothing with -delete, which implies -depth; give -depth to go on anyway")}
	}
	if err := p.checkStartList(); err != nil {
		return err
	}
	if len(p.starts) == 0 && p.listPath == nil {
		p.starts = []string{"."}
	}
	if !p.prints && p.Uses("-limit") { // it would end the run before the last path is printed
		return &ExprError{"-limit", errors.New("an action must be given with it, as in -print -limit 10")}
	}
	if !p.prints {
		whole.parts = append(whole.parts, &expr{leaf: printPath()})
	}
	p.program = flatten(whole)
	return nil
}

func (p *parser) leadingOptions() error {
	p.followAll = p.opts.Follow == tameglob.FollowAll
	p.followStarts = p.followAll
	for ; len(p.rest) > 0; p.rest = p.rest[1:] {
		switch word := p.rest[0]; {
		case word == "-P", word == "-H", word == "-L":
			p.followStarts, p.followAll = word != "-P", word == "-L"
		case word == "--":
			p.rest = p.rest[1:]
			return nil
		case !strings.HasPrefix(word, "-O"):
			return nil
		case !isDigits(word[2:]):
			return &ExprError{word, errors.New("want a level, as in -O2")}
		}
	}
	return nil
}

func startsExpression(word string) bool {
	return word == "(" || word == "!" || len(word) > 1 && word[0] == '-'
}

// An operator joins expressions. They are in rising order of precedence.
type operator uint8

const (
	comma operator = iota
	or
	and
)

// joins returns the operator that the next word is, or else the -a that is implied
// before it. ok is false at the end of the expression or of its parentheses.
func (p *parser) joins() (op operator, spelled, ok bool) {
	if len(p.rest) == 0 {
		return 0, false, false
	}
	switch p.rest[0] {
	case ")", "-)":
		return 0, false, false
	case ",", "-,":
		return comma, true, true
	case "-o", "-or":
		return or, true, true
	case "-a", "-and":
		return and, true, true
	}
	return and, false, true
}

func (p *parser) take() string {
	p.last, p.rest = p.rest[0], p.rest[1:]
	return p.last
}

// list reads expressions joined by op.
func (p *parser) list(op operator) (*expr, error) {
	list := &expr{operator: op}
	for {
		var part *expr
		var err error
		if op == and {
			part, err = p.operand()
		} else {
			part, err = p.list(op + 1)
		}
		if err != nil {
			return nil, err
		}
		list.parts = append(list.parts, part)
		next, spelled, ok := p.joins()
		switch {
		case ok && next == op && spelled:
			p.take()
		case ok && next == op:
		case len(list.parts) == 1:
			return part, nil
		default:
			return list, nil
		}
	}
}

// operand reads a primary or parentheses, with any negations before it.
func (p *parser) operand() (e *expr, err error) {
	negated := false
	for len(p.rest) > 0 && slices.Contains([]string{"!", "-!", "-not"}, p.rest[0]) {
		p.take()
		negated = !negated
	}
	switch _, spelled, ok := p.joins(); {
	case !ok:
		return nil, &ExprError{p.last, errors.New("an expression must follow it")}
	case spelled:
		return nil, &ExprError{p.rest[0], errors.New("an expression must come before it")}
	}
	word := p.take()
	switch {
	case !p.meter.Steps(wordCost):
		return nil, &ExprError{word, p.meter.Err()}
	case word == "(", word == "-(":
		e, err = p.parentheses(word)
	default:
		e, err = p.leaf(word)
	}
	if err == nil {
		e.negated = e.negated != negated
	}
	return e, err
}

func (p *parser) parentheses(open string) (*expr, error) {
	p.depth++
	if err := p.meter.Budget.Charge(tameglob.MaxNesting, p.depth); err != nil {
		return nil, &ExprError{open, err}
	}
	e, err := p.list(comma)
	if err != nil {
		return nil, err
	}
	if len(p.rest) == 0 {
		return nil, &ExprError{open, errors.New("there is no ) after it")}
	}
	p.take()
	p.depth--
	return e, nil
}

func (p *parser) leaf(word string) (*expr, error) {
	leaf, err := p.primary(word)
	if err != nil {
		return nil, &ExprError{word, err}
	}
	leaf.word, p.words[word] = word, true
	return &expr{leaf: leaf}, nil
}

// note records a warning about the current word.
func (p *parser) note(format string, text string) {
	const most = 20
	if len(p.notes) < most {
		p.notes = append(p.notes, p.last+": "+fmt.Sprintf(format, text))
	}
}
