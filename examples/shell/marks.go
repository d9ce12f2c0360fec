package main

import (
	"slices"
	"strings"
	"unicode/utf8"

	"mvdan.cc/sh/v3/syntax"
)

// call returns the parts that make a request and then expand to its results: to
// each of them for the index "@", and to all as one for "*".
func call(name, index string, args ...[]syntax.WordPart) []syntax.WordPart {
	parts := slices.Concat(piecePart(operation, name), markedPart(parameter("-", ""), quoted))
	for _, arg := range args {
		parts = slices.Concat(parts, piecePart(argument, ""), arg)
	}
	file := &syntax.Redirect{Op: syntax.RdrIn, Word: word(append(parts, assignTo(resultsOf(name))...)...)}
	return []syntax.WordPart{
		&syntax.CmdSubst{Stmts: []*syntax.Stmt{{Redirs: []*syntax.Redirect{file}}}},
		parameter(resultsOf(name), index),
	}
}

// assignTo returns the piece $((array[0]=0)). resultsVar says what it is for.
func assignTo(array string) []syntax.WordPart {
	element := parameter(array, "0")
	element.Short = true
	assign := &syntax.BinaryArithm{Op: syntax.Assgn, X: word(element), Y: word(lit("0"))}
	return append(piecePart(unused, ""), &syntax.ArithmExp{X: assign})
}

// markedWord returns a word, which may be nil, as the pieces of an argument.
func markedWord(w *syntax.Word) []syntax.WordPart {
	if w == nil {
		return nil
	}
	return marked(w.Parts, literal)
}

// homes has the variable that each tilde stands for. ~user is left alone.
var homes = map[string]string{"~": "HOME", "~+": "PWD", "~-": "OLDPWD"}

// marked returns unquoted parts as pieces. Plain text in them is of the kind text.
func marked(parts []syntax.WordPart, text kind) (out []syntax.WordPart) {
	for i, part := range parts {
		switch p := part.(type) {
		case *syntax.Lit:
			rest := p.Value
			if first, _, slash := strings.Cut(rest, "/"); i == 0 && homes[first] != "" && (slash || len(parts) == 1) {
				out, rest = markedPart(parameter(homes[first], ""), quoted), rest[len(first):]
			}
			out = append(out, markedText(rest, text)...)
		case *syntax.SglQuoted, *syntax.ProcSubst:
			out = append(append(out, piecePart(quoted, "")...), p)
		case *syntax.DblQuoted:
			if len(p.Parts) == 0 {
				out = append(out, piecePart(quoted, "")...)
			}
			for _, inner := range p.Parts {
				if list, ok := inner.(*syntax.ParamExp); ok && listIndex(list) == "@" {
					out = append(out, markedList(list, quotedList)...)
				} else if isCall(inner) { // it must not make an empty field
					out = append(out, markedPart(inner, unused)...)
				} else {
					out = append(out, markedPart(inner, quoted)...)
				}
			}
		case *syntax.BraceExp: // from spellOut
			out = append(out, p.Elems[0].Parts...)
			for _, w := range p.Elems[1:] {
				out = append(append(out, markedWord(w)...), piecePart(wordEnd, "")...)
			}
		case *syntax.ParamExp:
			out = append(out, markedParameter(p)...)
		default:
			out = append(out, markedPart(p, expanded)...)
		}
	}
	return out
}

// isCall reports whether a part is the first that call returned.
func isCall(part syntax.WordPart) bool {
	substitution, ok := part.(*syntax.CmdSubst)
	return ok && !substitution.Left.IsValid()
}

// markedText returns text from the script, in which a backslash quotes.
func markedText(text string, k kind) (out []syntax.WordPart) {
	for {
		before, after, _ := strings.Cut(text, `\`)
		if after == "" {
			return append(out, piecePart(k, text)...)
		}
		_, size := utf8.DecodeRuneInString(after)
		out, text = slices.Concat(out, piecePart(k, before), piecePart(quoted, after[:size])), after[size:]
	}
}

// markedParameter returns an unquoted ${...} as pieces.
func markedParameter(p *syntax.ParamExp) []syntax.WordPart {
	if p.Exp != nil && p.Exp.Word != nil && strings.ContainsAny(p.Exp.Op.String(), "-+") {
		// The word of ${x:-word} keeps its quoting, so its pieces go inside.
		p.Exp.Word = word(marked(p.Exp.Word.Parts, expanded)...)
		return append(piecePart(expanded, ""), p)
	}
	if listIndex(p) != "" {
		return markedList(p, expandedList)
	}
	return markedPart(p, expanded)
}

// listIndex returns the "@" or "*" of an expansion that gives a list, or "".
func listIndex(p *syntax.ParamExp) string {
	index := p.Param.Value
	if w, ok := p.Index.(*syntax.Word); ok {
		index = w.Lit()
	}
	switch {
	case p.Names == syntax.NamesPrefixWords:
		return "@"
	case p.Length || index != "@" && index != "*":
		return ""
	}
	return index
}

// markedList returns a list as one piece.
func markedList(p *syntax.ParamExp, k kind) []syntax.WordPart {
	each := *p
	if each.Param.Value == "*" {
		each.Param = lit("@")
	} else if each.Index != nil {
		each.Index = word(lit("@"))
	}
	if each.Slice == nil && each.Exp == nil && !each.Excl { // ${list[@]@Q} quotes each element
		each.Short, each.Exp = false, &syntax.Expansion{Op: syntax.OtherParamOps, Word: word(lit("Q"))}
		return markedPart(&each, k)
	}
	// It has an operator already, so a command does the quoting.
	command := &syntax.CallExpr{Args: []*syntax.Word{word(lit(own + "quote")), word(doubleQuoted(&each))}}
	return markedPart(&syntax.CmdSubst{Stmts: []*syntax.Stmt{{Cmd: command}}}, k)
}

// markedPart returns a piece whose text is what part expands to.
func markedPart(part syntax.WordPart, k kind) []syntax.WordPart {
	return append(piecePart(k, ""), doubleQuoted(part))
}

// piecePart returns a piece with a fixed text.
func piecePart(k kind, text string) []syntax.WordPart {
	return []syntax.WordPart{singleQuoted(mark + string(k) + text)}
}

func word(parts ...syntax.WordPart) *syntax.Word { return &syntax.Word{Parts: parts} }
func lit(text string) *syntax.Lit                { return &syntax.Lit{Value: text} }

func doubleQuoted(parts ...syntax.WordPart) *syntax.DblQuoted { return &syntax.DblQuoted{Parts: parts} }

// singleQuoted returns 'text', or $'text' if it has a quote in it.
func singleQuoted(text string) *syntax.SglQuoted {
	if !strings.Contains(text, "'") {
		return &syntax.SglQuoted{Value: text}
	}
	return &syntax.SglQuoted{Dollar: true, Value: strings.NewReplacer(`\`, `\\`, `'`, `\'`).Replace(text)}
}

// parameter returns ${name}, or ${name[index]}.
func parameter(name, index string) *syntax.ParamExp {
	p := &syntax.ParamExp{Param: lit(name)}
	if index != "" {
		p.Index = word(lit(index))
	}
	return p
}

// source returns a node as shell code.
func source(node syntax.Node) string {
	var text strings.Builder
	_ = syntax.NewPrinter().Print(&text, node) // it fails only for a kind of node that is not printed here
	return text.String()
}
