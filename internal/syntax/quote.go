package syntax

import "strings"

// Quote puts a backslash before each character that could mean something in a
// name or in a branch. Inside a bracket or a sequence it takes QuoteAnywhere.
func Quote(literal string) string {
	var b strings.Builder
	b.Grow(len(literal))
	for i := range len(literal) {
		c := literal[i]
		// + and @ mean something only before a (, which is quoted here unless it
		// follows the literal.
		if strings.IndexByte(`\*?[]{}(),|!`, c) >= 0 || i == 0 && c == '~' || i == len(literal)-1 && (c == '+' || c == '@') {
			b.WriteByte('\\')
		}
		b.WriteByte(c)
	}
	return b.String()
}

// QuoteAnywhere is Quote for text that may also land inside a bracket, where
// - ^ : . and = mean something, or inside braces, where .. makes a sequence.
func QuoteAnywhere(literal string) string {
	if literal == "" {
		return ""
	}
	// A letter or a number could be an end of a sequence, as in {1..TEXT}. One
	// backslash prevents that.
	if isLetter(literal) || strings.Trim(literal, "0123456789") == "" {
		return `\` + literal
	}
	var b strings.Builder
	b.Grow(len(literal))
	for i := range len(literal) {
		// Blanks and # are for files of patterns, which trim the one and take the
		// other for a comment.
		if strings.IndexByte("\\*?+@!()|[]^-:=.{},~# \t", literal[i]) >= 0 {
			b.WriteByte('\\')
		}
		b.WriteByte(literal[i])
	}
	return b.String()
}

// Unquote removes the backslashes that quote a character.
func Unquote(word string) string {
	if strings.IndexByte(word, '\\') < 0 {
		return word
	}
	var b strings.Builder
	b.Grow(len(word))
	for {
		i := strings.IndexByte(word, '\\')
		if i < 0 || i == len(word)-1 {
			b.WriteString(word)
			return b.String()
		}
		b.WriteString(word[:i])
		b.WriteByte(word[i+1])
		word = word[i+2:]
	}
}

// LooksWild is the shell's test of whether a word, with its braces expanded,
// needs the file system. It is wider than Seq.Wild: it takes [], [a\/b] and an
// unclosed group for patterns, which nullglob and failglob then act on.
func LooksWild(word string, groups bool) bool {
	open := false
	for i := 0; i < len(word); i++ {
		switch c := word[i]; c {
		case '*', '?':
			return true
		case '[':
			open = true
		case ']':
			if open {
				return true
			}
		case '/':
			open = false
		case '+', '@', '!':
			if groups && i+1 < len(word) && word[i+1] == '(' {
				return true
			}
		case '\\':
			i++
		}
	}
	return false
}
