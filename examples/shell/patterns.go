package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/extglob"
)

// yes is the answer to a test that holds.
const yes = "y"

// answer does the pattern work that a request asks for.
func (sh *shell) answer(ctx context.Context, r *request) ([]string, error) {
	settings := sh.settings(r.HandlerContext)
	switch r.operation {
	case "fields", "arguments", "file":
		for _, cost := range r.costs {
			limit, amount, _ := strings.Cut(cost, " ")
			n, _ := strconv.Atoi(amount)
			if err := sh.budget.Charge(tameglob.Limit(limit), max(n, 0)); err != nil {
				return nil, err
			}
		}
		settings.NoGlob = strings.Contains(r.flags, "f")
		paths, err := expand.Fields(ctx, sh.fsys, split(r.arg(0), r.separators()), &settings.Options)
		if errors.Is(err, tameglob.ErrNoMatch) {
			return nil, abandonError{err}
		} else if err == nil && r.operation == "file" && len(paths) != 1 {
			return nil, fmt.Errorf("%q: ambiguous redirect", r.arg(0).text())
		}
		return paths, err
	case "path":
		return []string{sh.exactPath(ctx, r.arg(0).text())}, nil
	case "subject":
		r.array(subjectsVar)[r.arg(0).text()] = r.arg(1).text()
		return []string{yes}, nil
	case "case":
		return test(r.array(subjectsVar)[r.arg(0).text()], r.arg(1), settings.forStrings(true))
	case "[[":
		opts := settings.forStrings(true)
		opts.NoExtGlob = false // there they are always on
		return test(r.arg(0).text(), r.arg(1), opts)
	}

	// What is left is ${subject<operation>pattern}, for each element of a list.
	edit, err := newEdit(r.operation, r.arg(1), r.arg(2), settings)
	var results []string
	for _, subject := range r.arg(0) {
		results = append(results, subject.elements()...)
	}
	for i := 0; i < len(results) && err == nil && !r.unset; i++ {
		results[i], err = edit(results[i])
	}
	return results, err
}

// pattern returns a value as a pattern in which the quoted pieces are literal.
func (v value) pattern() string {
	var text strings.Builder
	for _, p := range v.flat() {
		if p.kind == quoted {
			p.text = extglob.Quote(p.text)
		}
		text.WriteString(p.text)
	}
	return text.String()
}

func test(subject string, pattern value, opts *tameglob.Options) ([]string, error) {
	m, err := extglob.Compile(pattern.pattern(), opts)
	if err != nil {
		return nil, err
	}
	if ok, err := m.MatchBudget(subject, opts.Budget); !ok {
		return []string{"n"}, err
	}
	return []string{yes}, nil
}

// newEdit returns what an operator such as ## or // does to a text.
func newEdit(operator string, pattern, replacement value, settings *settings) (func(string) (string, error), error) {
	text, replaces := pattern.pattern(), strings.HasPrefix(operator, "/")
	first := slices.IndexFunc(pattern, func(p piece) bool { return p.text != "" })
	if operator == "/" && (strings.HasPrefix(text, "#") || strings.HasPrefix(text, "%")) && pattern.flat()[first].kind != quoted {
		operator, text = operator+text[:1], text[1:]
	}
	isQuoted := func(p piece) bool { return p.kind == quoted }
	if text == "" && strings.ContainsAny(operator, "^,") && !slices.ContainsFunc(pattern, isQuoted) {
		text = "?" // ${s^^$empty} is ${s^^}
	}
	opts := settings.forStrings(replaces)
	m, err := extglob.Compile(text, opts)
	if err != nil {
		return nil, err
	}
	budget, longest := opts.Budget, len(operator) == 2
	return func(s string) (string, error) {
		var spans [][2]int
		var err error
		switch operator {
		case "#", "##", "/#":
			var end int
			// In the empty text bash replaces only what it would find there.
			if end, err = m.Prefix(s, longest, budget); end >= 0 && (s != "" || text == "" || text[0] == '*') {
				spans = [][2]int{{0, end}}
			}
		case "%", "%%", "/%":
			var start int
			if start, err = m.Suffix(s, longest, budget); start >= 0 {
				spans = [][2]int{{start, len(s)}}
			}
		case "/":
			spans, err = m.FindAll(s, 1, budget)
		case "//":
			spans, err = m.FindAll(s, -1, budget)
		default:
			return changeCase(s, operator, m, budget)
		}
		if err != nil {
			return "", err
		}
		return replace(s, spans, replacement.flat(), budget)
	}, nil
}

// replace puts the replacement in place of each span. An unquoted & in it stands
// for the text of the span.
func replace(s string, spans [][2]int, replacement value, budget *tameglob.Budget) (string, error) {
	const byteCost = 8 // so that the default limit allows results of 60 MB in all
	var out strings.Builder
	from := 0
	for _, span := range spans {
		out.WriteString(s[from:span[0]])
		for _, p := range replacement {
			for rest := p.text; rest != ""; {
				next, n := rest, len(rest)
				if p.kind != quoted {
					next, n = replacementStart(rest, s[span[0]:span[1]])
				}
				if err := budget.Charge(tameglob.MaxMatchSteps, byteCost*max(len(next), 1)); err != nil {
					return "", err
				}
				out.WriteString(next)
				rest = rest[n:]
			}
		}
		from = span[1]
	}
	return out.String() + s[from:], nil
}

// replacementStart returns what the first n bytes of unquoted text stand for.
func replacementStart(text, matched string) (_ string, n int) {
	switch {
	case text[0] == '&':
		return matched, 1
	case strings.HasPrefix(text, `\&`), strings.HasPrefix(text, `\\`):
		return text[1:2], 2
	}
	return text[:1], 1
}

// changeCase is ${s^p} and ${s,p}, which change the first character if it matches,
// and ${s^^p} and ${s,,p}, which change each one that does.
func changeCase(s, operator string, m *extglob.Matcher, budget *tameglob.Budget) (string, error) {
	change := unicode.ToLower
	if strings.HasPrefix(operator, "^") {
		change = unicode.ToUpper
	}
	var out strings.Builder
	for s != "" && (len(operator) == 2 || out.Len() == 0) {
		char, size := utf8.DecodeRuneInString(s)
		ok, err := m.MatchBudget(s[:size], budget)
		if err != nil {
			return "", err
		}
		if ok && change(char) != char {
			out.WriteRune(change(char))
		} else {
			out.WriteString(s[:size])
		}
		s = s[size:]
	}
	return out.String() + s, nil
}
