package syntax

import (
	"slices"

	"github.com/tameglob/tameglob/internal/meter"
)

// EmptyMembers yields the bounds, in text, of each member of a bracket
// expression that matches nothing: a reversed range or an unknown name. The
// text is a whole bracket expression with no braces in it.
func EmptyMembers(text string, config Config, m *meter.Meter, yield func(pos, end int)) {
	p := parser{Config: config, meter: m, inside: true}
	r := bracketReader{parser: &p, in: p.symbols(nil, Word{{text: text}})}
	i := 1
	if c := r.at(i); c == '!' || c == '^' {
		i++
	}
	for i < len(r.in)-1 && p.spend(parseCost) {
		class := Class{Fold: config.Fold}
		next := r.member(&class, i)
		if next < 0 {
			return
		}
		if len(class.Ranges) == 0 && class.Named == 0 && next > i+1 {
			yield(int(r.in[i].pos), int(r.in[next-1].end))
		}
		i = next
	}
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
