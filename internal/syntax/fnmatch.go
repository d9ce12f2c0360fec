package syntax

// nearEnd is how many symbols at the end of a pattern are read again by a bracket
// that is known not to close. A member that is cut short there, as in [a-, makes
// the [ match nothing instead of itself.
const nearEnd = 32

// readFnmatch reads the bracket that opens at in[open] as glibc does. That
// tries the members in turn and gives up at a faulty one, such as an unknown
// class. So only those before it count, and a negated bracket matches nothing.
func (r *bracketReader) readFnmatch(open int) (node Node, next int) {
	class := &Class{Fold: r.Fold}
	i := open + 1
	negated := r.at(i) == '!' || r.at(i) == '^'
	if negated {
		i++
	}
	var faulty bool
	var visited []int
	for first, into := i, class; r.at(i) >= 0 && r.spend(parseCost); {
		if i > first && r.at(i) == ']' {
			if negated && faulty {
				return nothing(r.in[open]), i + 1
			}
			class.Negated = negated
			return Node{Kind: Bracket, Class: class.finish(), Pos: r.in[open].pos}, i + 1
		}
		// Near the end a member may be faulty, which decides what the [ is.
		if r.hopeless != nil && r.hopeless[i] && len(r.in)-i > nearEnd {
			break
		}
		var ok bool
		if i > first {
			visited = append(visited, i)
		}
		if i, ok = r.fnmatchMember(into, i); !ok && !faulty {
			faulty, into = true, new(Class)
		}
	}
	if r.hopeless == nil {
		r.hopeless = make([]bool, len(r.in))
	}
	for _, i := range visited {
		r.hopeless[i] = true
	}
	if faulty && !class.finish().Has('[') {
		return nothing(r.in[open]), open + 1
	}
	return r.literal(r.in[open], Unclosed), open + 1
}

// fnmatchMember adds the member at index i to the class, and returns the index
// after it and whether it is sound.
func (r *bracketReader) fnmatchMember(class *Class, i int) (next int, ok bool) {
	if r.at(i) == '[' && r.at(i+1) == ':' {
		end := i + 2
		for r.at(end) >= 'a' && r.at(end) < 'z' {
			end++
		}
		if r.at(end) == ':' && r.at(end+1) == ']' {
			named := namedClasses[r.text(i+2, end)] &^ (classWord | classASCII)
			class.Named |= named
			return end + 2, named != 0
		}
	}
	if r.at(i) == '[' && r.at(i+1) == '=' && r.at(i+3) == '=' && r.at(i+4) == ']' {
		class.add(r.at(i+2), r.at(i+2))
		return i + 5, true
	}
	lo, next := r.fnmatchChar(i)
	hi := lo
	if lo >= 0 && r.at(next) == '-' && r.at(next+1) != ']' {
		if r.at(next+1) < 0 {
			class.add(lo, lo)
		}
		hi, next = r.fnmatchChar(next + 1)
	}
	if hi >= 0 {
		class.add(lo, hi)
	}
	return next, hi >= 0
}

// fnmatchChar reads one end of a range, or -1 if it is faulty.
func (r *bracketReader) fnmatchChar(i int) (c rune, next int) {
	switch {
	case r.at(i) == '\\':
		i++
	case r.at(i) == '[' && r.at(i+1) == '.':
		switch end := r.find('.', i+2); {
		case end < 0:
			return -1, len(r.in)
		case end != i+3:
			return -1, end + 2
		}
		return r.at(i + 2), i + 5
	}
	return r.at(i), i + 1
}
