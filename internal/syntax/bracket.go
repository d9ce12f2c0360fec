package syntax

// bracketReader reads the bracket expressions of one run of symbols. It
// remembers its failures, so that many brackets that never close, as in
// "[[[[...", cost no more than one.
type bracketReader struct {
	*parser
	in []symbol

	// hopeless[i] is true if reading members from index i is known to reach no ].
	hopeless []bool
	// The last search for ":]", and the last for ".]", began at starts and stopped
	// at ends. One that begins between the two would stop at the same place.
	starts, ends [2]int
	// blocked is set once a bracket has run into a brace, which must then be
	// spelled out before the bracket can be read.
	blocked bool
	// spare is the class of a bracket that did not close, for the next to use.
	spare *Class
}

// at returns the character at index i, or -1 where a bracket cannot go on.
func (r *bracketReader) at(i int) rune {
	if i >= len(r.in) {
		return -1
	}
	c := r.in[i].char
	if c < 0 {
		r.blocked = true
		return -1
	}
	if c == '/' && r.Paths && !r.inside && r.Dialect != Git {
		return -1 // bash splits a path before it looks for brackets
	}
	return c
}

// read reads the bracket that opens at in[open], and returns the index after it.
// A [ that nothing closes is a node by itself. spell is true if a brace is in the way.
func (r *bracketReader) read(open int) (node Node, next int, spell bool) {
	class := r.spare
	if r.spare = nil; class == nil {
		class = new(Class)
	}
	*class = Class{Fold: r.Fold && r.Dialect != Git, Ranges: class.Ranges[:0]}
	i := open + 1
	if c := r.at(i); c == '!' || c == '^' {
		class.Negated = true
		i++
	}
	var visited []int
	for first := true; i >= 0 && r.at(i) >= 0; first = false {
		if !first {
			if r.at(i) == ']' {
				if r.blocked {
					break
				}
				return Node{Kind: Bracket, Class: class.finish(), Pos: r.in[open].pos}, i + 1, false
			}
			if r.hopeless != nil && r.hopeless[i] {
				break
			}
			visited = append(visited, i)
		}
		i = r.member(class, i)
	}
	if r.blocked {
		return node, open, true
	}
	if r.hopeless == nil {
		r.hopeless = make([]bool, len(r.in))
	}
	for _, i := range visited {
		r.hopeless[i] = true
	}
	r.leaked, r.spare = true, class
	if r.Dialect == Git {
		return nothing(r.in[open]), open + 1, false
	}
	return r.literal(r.in[open], Unclosed), open + 1, false
}

// member adds the member at index i to the class. It returns the index after
// it, or -1 if the bracket cannot be closed.
func (r *bracketReader) member(class *Class, i int) int {
	if r.at(i) == '[' {
		switch after := r.at(i + 1); {
		case after == ':':
			if next, ok := r.named(class, i); ok {
				return next
			}
		case after == '=' && r.Dialect == Bash && r.at(i+2) >= 0 && r.at(i+3) == '=' && r.at(i+4) == ']':
			class.add(r.at(i+2), r.at(i+2))
			return i + 5
		}
	}
	lo, next := r.char(i)
	hi := lo
	isRange := next >= 0 && r.at(next) == '-' && r.at(next+1) != ']'
	if isRange {
		hi, next = r.char(next + 1)
	}
	if r.Dialect == Git && lo >= 0 && hi >= 0 {
		class.addForGit(lo, hi, isRange, r.Fold)
		return next
	}
	if unknown := lo < 0 || hi < 0; next >= 0 && (unknown || !class.add(lo, hi)) {
		r.noteEmpty(class, i, next, unknown)
	}
	return next
}

// named reads the [:name:] at index i, if it is one.
func (r *bracketReader) named(class *Class, i int) (next int, ok bool) {
	if r.Dialect == Git { // the first ] must be the one that ends it
		end := i + 2
		for r.at(end) >= 0 && r.at(end) != ']' && r.spend(1) {
			end++
		}
		if r.at(end) != ']' {
			return -1, true
		}
		if end < i+3 || r.at(end-1) != ':' {
			return 0, false
		}
		named := namedClasses[r.text(i+2, end-1)]
		if named == 0 || named&(classWord|classASCII) != 0 {
			return -1, true
		}
		if r.Fold && named&(classUpper|classLower) != 0 {
			named = classAlpha
		}
		class.Named, class.gitSpace = class.Named|named, true
		return end + 1, true
	}
	end := r.find(':', i+2)
	if end < 0 {
		return i + 1, true // bash drops the [
	}
	named := namedClasses[Unquote(r.text(i+2, end))]
	if class.Named |= named; named == 0 {
		r.noteEmpty(class, i, end+2, true)
	}
	return end + 2, true
}

// char reads one end of a range. The character is -1 for an unknown collating
// name, and next is -1 if the bracket cannot be closed.
func (r *bracketReader) char(i int) (c rune, next int) {
	switch c = r.at(i); {
	case c == '\\':
		i++
		c = r.at(i)
	case c == '[' && r.at(i+1) == '.' && r.Dialect == Bash:
		end := r.find('.', i+2)
		if end < 0 {
			return -1, -1
		}
		if end == i+3 {
			return r.at(i + 2), end + 2
		}
		return collatingChar(r.text(i+2, end)), end + 2
	}
	if c < 0 {
		return -1, -1
	}
	return c, i + 1
}

// find returns the first index from i on that holds sign and then ], or -1.
func (r *bracketReader) find(sign rune, i int) int {
	k := 0
	if sign == '.' {
		k = 1
	}
	if r.starts[k] == 0 || i < r.starts[k] || i > r.ends[k] {
		end := i
		for r.at(end) >= 0 && (r.at(end) != sign || r.at(end+1) != ']') {
			end++
		}
		r.spend(2 * (end - i))
		r.starts[k], r.ends[k] = i, end
	}
	if r.at(r.ends[k]) < 0 {
		return -1
	}
	return r.ends[k]
}

// text returns the characters in a range if they are few enough to be a name.
func (r *bracketReader) text(from, to int) string {
	if to-from > 32 {
		return ""
	}
	var b []byte
	for _, s := range r.in[from:to] {
		b = Append(b, s.char)
	}
	return string(b)
}
