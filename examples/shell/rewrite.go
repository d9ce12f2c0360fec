package main

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"mvdan.cc/sh/v3/syntax"

	"github.com/tameglob/tameglob"
)

// rewrite parses a script, and turns each pattern in it into a request. What is
// left for the interpreter is quoted, so its own patterns never come into play.
func (sh *shell) rewrite(script, name string) (*syntax.File, error) {
	file, err := syntax.NewParser().Parse(strings.NewReader(script), name)
	if err != nil {
		return nil, err
	}
	// Braces come first, as in bash. They are spelled out now, under a budget of
	// their own, and charged to the script's each time that they are reached.
	budget := tameglob.NewBudget(sh.limits)
	var nodes []syntax.Node
	outputs := map[*syntax.CallExpr]*syntax.Redirect{}
	syntax.Walk(file, func(node syntax.Node) bool {
		for _, w := range fieldsOf(node) {
			spellOut(w, budget)
		}
		if w, ok := node.(*syntax.Word); ok {
			openGroups(w)
		}
		if command, output := commandWithOutput(node); output != nil {
			outputs[command] = output
		}
		nodes = append(nodes, node)
		return true
	})
	for _, node := range slices.Backward(nodes) { // what is inside a node comes before it
		rewriteNode(node)
		if command, ok := node.(*syntax.CallExpr); ok && outputs[command] != nil {
			expandBefore(outputs[command], command)
		}
		operation, index := "fields", "@"
		if _, ok := node.(*syntax.Redirect); ok {
			operation, index = "file", "*"
		}
		for _, w := range fieldsOf(node) {
			if mayBePattern(w) {
				*w = *word(doubleQuoted(call(operation, index, markedWord(w))...))
			}
		}
	}
	return file, nil
}

// fieldsOf returns those words of a node that undergo pathname expansion.
func fieldsOf(node syntax.Node) []*syntax.Word {
	switch n := node.(type) {
	case *syntax.CallExpr:
		return n.Args
	case *syntax.WordIter:
		return n.Items
	case *syntax.ArrayElem:
		if n.Index == nil && n.Value != nil { // not [key]=value
			return []*syntax.Word{n.Value}
		}
	case *syntax.Assign:
		if n.Name == nil { // as in declare $x, but not name=value
			return []*syntax.Word{n.Value}
		}
	case *syntax.Redirect:
		if n.Op != syntax.Hdoc && n.Op != syntax.DashHdoc && n.Op != syntax.WordHdoc {
			return []*syntax.Word{n.Word}
		}
	}
	return nil
}

// rewriteNode rewrites the patterns of a node, other than its fields.
func rewriteNode(node syntax.Node) {
	switch n := node.(type) {
	case *syntax.Word:
		n.Parts = rewriteParameters(n.Parts)
	case *syntax.DblQuoted:
		n.Parts = rewriteParameters(n.Parts)
	case *syntax.UnaryTest:
		if path, ok := n.X.(*syntax.Word); ok && isFileTest(n.Op.String()) {
			n.X = word(call("path", "*", markedWord(path))...)
		}
	case *syntax.BinaryTest: // [[ a == p ]] becomes [[ (y if it matches) == y ]]
		if n.Op == syntax.TsMatch || n.Op == syntax.TsMatchShort || n.Op == syntax.TsNoMatch {
			n.X, n.Y = word(call("[[", "*", markedWord(n.X.(*syntax.Word)), markedWord(n.Y.(*syntax.Word)))...), word(lit(yes))
		} else if comparesFiles(n.Op.String()) {
			n.X, n.Y = word(call("path", "*", markedWord(n.X.(*syntax.Word)))...), word(call("path", "*", markedWord(n.Y.(*syntax.Word)))...)
		}
	case *syntax.CaseClause: // and likewise: case y in (y if it matches)) ...
		id := piecePart(quoted, fmt.Sprint(len(n.Items), n.Pos()))
		n.Word = word(call("subject", "*", id, append(markedWord(n.Word), assignTo(subjectsVar)...))...)
		for _, item := range n.Items {
			for i, pattern := range item.Patterns {
				item.Patterns[i] = word(call("case", "*", id, markedWord(pattern))...)
			}
		}
	}
}

// rewriteParameters rewrites ${x#p}, ${x/p/r}, ${x^p} and their kin.
func rewriteParameters(parts []syntax.WordPart) (out []syntax.WordPart) {
	for _, part := range parts {
		p, ok := part.(*syntax.ParamExp)
		var operator string
		var pattern, replacement *syntax.Word
		switch {
		case ok && p.Repl != nil && p.Repl.All:
			operator = "//"
			pattern, replacement = patternAndReplacement(p)
		case ok && p.Repl != nil:
			operator, pattern, replacement = "/", p.Repl.Orig, p.Repl.With
		case ok && p.Exp != nil && p.Exp.Word != nil && strings.Trim(p.Exp.Op.String(), "#%^,") == "":
			operator, pattern = p.Exp.Op.String(), p.Exp.Word
		default:
			out = append(out, part)
			continue
		}
		plain := *p
		plain.Exp, plain.Repl = nil, nil
		index, subject := listIndex(&plain), markedPart(&plain, quoted)
		if index == "" {
			index = "*"                                 // of one result
			if !hasEffect(plain.Index) && !plain.Excl { // ${unset/*/x} is empty
				isSet := plain
				isSet.Exp = &syntax.Expansion{Op: syntax.AlternateUnset, Word: word(lit(yes))}
				subject = append(subject, markedPart(&isSet, presence)...)
			}
		} else {
			subject = markedList(&plain, quotedList)
		}
		out = append(out, call(operator, index, subject, markedWord(pattern), markedWord(replacement))...)
	}
	return out
}

// patternAndReplacement returns the two words of ${x//p/r}. For bash a slash right
// after the // starts the pattern, as in ${x////_}, where the parser ends it there.
func patternAndReplacement(p *syntax.ParamExp) (pattern, replacement *syntax.Word) {
	nameEnd := p.Param.End().Offset()
	if p.Index != nil {
		nameEnd = p.Index.End().Offset() + uint(len("]"))
	}
	if p.Repl.Orig != nil || p.Rbrace.Offset() == nameEnd+uint(len("//")) {
		return p.Repl.Orig, p.Repl.With
	}
	pattern = word(lit("/"))
	for i := 0; p.Repl.With != nil && i < len(p.Repl.With.Parts); i++ {
		parts := p.Repl.With.Parts[i:]
		if text, ok := parts[0].(*syntax.Lit); ok {
			if before := upToSlash.FindString(text.Value); before != "" {
				pattern.Parts = append(pattern.Parts, lit(before[:len(before)-1]))
				return pattern, word(append([]syntax.WordPart{lit(text.Value[len(before):])}, parts[1:]...)...)
			}
		}
		pattern.Parts = append(pattern.Parts, parts[0])
	}
	return pattern, nil
}

// upToSlash matches through the first slash that no backslash quotes.
var upToSlash = regexp.MustCompile(`(?s)^(?:[^\\/]|\\.)*/`)

// hasEffect reports whether an index, which may be nil, must not be expanded twice.
func hasEffect(index syntax.ArithmExpr) (has bool) {
	if index != nil {
		syntax.Walk(index, func(node syntax.Node) bool {
			switch n := node.(type) {
			case *syntax.CmdSubst:
				has = true
			case *syntax.UnaryArithm:
				has = has || n.Op == syntax.Inc || n.Op == syntax.Dec
			case *syntax.BinaryArithm:
				has = has || strings.HasSuffix(n.Op.String(), "=")
			}
			return !has
		})
	}
	return has
}

// mayBePattern reports whether a word could have a wildcard once it is expanded.
// Braces and a tilde count too, since the interpreter must not act on them.
func mayBePattern(w *syntax.Word) bool {
	return w.Lit() != "[" && slices.ContainsFunc(w.Parts, func(part syntax.WordPart) bool {
		switch p := part.(type) {
		case *syntax.Lit:
			return strings.ContainsAny(p.Value, "*?[({~")
		case *syntax.SglQuoted, *syntax.DblQuoted, *syntax.ProcSubst:
			return false
		}
		return true
	})
}

// openGroups replaces each group of a word, such as @($x|"y"), by its parts. The
// parser leaves what is inside a group unread.
func openGroups(w *syntax.Word) {
	var parts []syntax.WordPart
	for _, part := range w.Parts {
		group, ok := part.(*syntax.ExtGlob)
		if !ok {
			parts = append(parts, part)
			continue
		}
		// In ${x#...} it reads quotes and expansions, and passes over spaces and
		// bars. A } ends that early, so it may take several rounds.
		const head = "${x#"
		for rest := group.Op.String() + group.Pattern.Value + ")"; rest != ""; {
			doc, err := syntax.NewParser().Document(strings.NewReader(head + rest + "}"))
			if err != nil {
				parts = append(parts, lit(rest))
				break
			}
			p := doc.Parts[0].(*syntax.ParamExp)
			if p.Exp.Word != nil {
				parts = append(parts, p.Exp.Word.Parts...)
			}
			end := int(p.End().Offset()) - len(head)
			if end > len(rest) {
				break
			}
			parts, rest = append(parts, lit("}")), rest[end:]
		}
	}
	w.Parts = parts
}
