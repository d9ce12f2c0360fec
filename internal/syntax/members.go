package syntax

import "slices"

// An EmptyMember is a member of a bracket expression that matches nothing.
type EmptyMember struct {
	Pos, End int32 // its bytes in the pattern, as for a Node
	Unknown  bool  // it has an unknown name, as [:letter:] does; otherwise it is a range such as z-a
}

// noteEmpty records that the symbols in[from:to] add nothing to the class.
func (r *bracketReader) noteEmpty(class *Class, from, to int, unknown bool) {
	class.Empty = append(class.Empty, EmptyMember{r.in[from].pos, r.in[to-1].end, unknown})
}

// IsClassName reports whether [:name:] is a class.
func IsClassName(name string) bool { return namedClasses[name] != 0 }

// Names returns the names of the classes, in order.
func (n Named) Names() []string {
	var names []string
	for name, class := range namedClasses {
		if n&class != 0 {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}
