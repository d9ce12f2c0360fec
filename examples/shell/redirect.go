package main

import (
	"slices"

	"mvdan.cc/sh/v3/syntax"
)

// Bash expands the words of a simple command and then opens its redirections. The
// interpreter does the reverse, so "cat *.c >all.c" would read all.c too.

// commandWithOutput returns a statement's simple command, and the first of its
// redirections that may make a file. That is nil if the node has no such pair.
func commandWithOutput(node syntax.Node) (*syntax.CallExpr, *syntax.Redirect) {
	if statement, ok := node.(*syntax.Stmt); ok {
		command, ok := statement.Cmd.(*syntax.CallExpr)
		for _, r := range statement.Redirs {
			writes := slices.Contains([]string{">", ">>", ">|", "<>", "&>", "&>>"}, r.Op.String())
			if ok && writes && r.Word.Lit() != "/"+devNull {
				return command, r
			}
		}
	}
	return nil, nil
}

// expandBefore moves the request for a command's words to the start of a
// redirection's word, where it expands to nothing. The command keeps the results.
func expandBefore(output *syntax.Redirect, command *syntax.CallExpr) {
	if !slices.ContainsFunc(command.Args, mayBePattern) {
		return
	}
	// Plain words at the start stay, since they may be aliases.
	first := slices.IndexFunc(command.Args, func(w *syntax.Word) bool { return w.Lit() == "" || mayBePattern(w) })
	var words []syntax.WordPart
	for _, w := range command.Args[first:] {
		words = slices.Concat(words, markedWord(w), piecePart(wordEnd, ""))
	}
	parts := call("arguments", "@", words)
	request, results := parts[0], parts[1]
	output.Word.Parts = slices.Insert(output.Word.Parts, 0, syntax.WordPart(doubleQuoted(request)))
	command.Args = append(command.Args[:first], word(doubleQuoted(results)))
}
