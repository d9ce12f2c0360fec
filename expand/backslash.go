package expand

import "strings"

// withSlashes replaces each backslash of a pattern that is a separator by a slash.
//
// Most can be nothing else. No name on Windows has * ? or \ in it, and a letter or
// a dot needs no quote. Others are plainly quotes: one in a bracket, one before a
// character that hardly starts a name, such as ] or a space, and one before an
// opening bracket, brace or parenthesis that is closed with a quote too.
//
// That leaves those like the one in `src\[ab].go`. They are separators, unless the
// pattern shows that it separates in another way: by slashes, or by the doubled
// backslashes of glob.Escape, and by no single one.
func withSlashes(pattern string) string {
	if !strings.Contains(pattern, `\`) {
		return pattern
	}
	const unsure = 0 // in out, until the whole pattern has been seen
	if strings.IndexByte(pattern, unsure) >= 0 {
		return pattern // it matches nothing anyway
	}
	single, other := false, strings.Contains(pattern, "/")
	closers := findClosers(pattern)
	var out []byte
	for i := 0; i < len(pattern); i++ {
		c, after := pattern[i], pattern[i+1:]
		atStart := i == 0 || pattern[i-1] == '{' || pattern[i-1] == ','
		switch {
		case c == '[' && closers.of[i] > 0:
			end := closers.of[i]
			out, i = append(out, pattern[i:end+1]...), end
		case c != '\\':
			out = append(out, c)
		case atStart && strings.HasPrefix(after, `\\\`): // the start of a share, from glob.Escape
			out, i, other = append(out, "//"...), i+3, true
			if strings.HasPrefix(pattern[i+1:], `\?`) {
				i++
			}
		case atStart && strings.HasPrefix(after, `\`):
			out, i, single = append(out, "//"...), i+1, true
		case strings.HasPrefix(after, `\`):
			out, i, other = append(out, '/'), i+1, true
		case after == "" || strings.IndexByte(`[]{}(),|!+@~# `, after[0]) < 0:
			out, single = append(out, '/'), true
		case i == 0, pattern[i-1] == '/', strings.IndexByte("]}),| ", after[0]) >= 0, closers.quoted(i + 1):
			out, i = append(out, c, after[0]), i+1
		default:
			out = append(out, unsure)
		}
	}
	meant := "/"
	if other && !single {
		meant = `\`
	}
	return strings.ReplaceAll(string(out), string(rune(unsure)), meant)
}

// closers has, for the offset of each [ { and ( in a pattern, that of the ] } or )
// which goes with it, whether or not they have backslashes.
type closers struct {
	pattern string
	of      map[int]int
}

func findClosers(pattern string) closers {
	c := closers{pattern, map[int]int{}}
	var open [3][]int
	for i := range len(pattern) {
		if kind := strings.IndexByte("[{(", pattern[i]); kind >= 0 {
			open[kind] = append(open[kind], i)
		} else if kind := strings.IndexByte("]})", pattern[i]); kind >= 0 && len(open[kind]) > 0 {
			last := len(open[kind]) - 1
			c.of[open[kind][last]], open[kind] = i, open[kind][:last]
		}
	}
	return c
}

// quoted reports whether the character at i opens something that is closed with a
// backslash, or never.
func (c closers) quoted(i int) bool {
	end, closed := c.of[i]
	return closed && c.pattern[end-1] == '\\' || !closed && strings.IndexByte("[{(", c.pattern[i]) >= 0
}
