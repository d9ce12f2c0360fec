package glob

import (
	"slices"
	"strings"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/rules"
	"github.com/tameglob/tameglob/internal/syntax"
)

// Split cuts a pattern into the longest literal directory that holds every
// match, and the pattern below it. A file watcher watches dir, and matches the
// paths in it against rest.
//
//	src/{a,b}/*.go  "src"   "{a,b}/*.go"
//	*.go            "."     "*.go"
//	/*.go           "/"     "*.go"
//	../a\*/b.go     "../a*" "b.go"
//
// dir is a path with slashes, unquoted. The pattern's matches are those of rest
// in dir, and perhaps dir itself: "src/**" matches src too. The last name stays
// in rest even if it is literal. Braces are never literal, even if their branches
// start alike. With NoCaseGlob, neither is a name with a letter in it.
//
// No directory can be cut off some patterns that reach outside the working
// directory, such as "{/a,b}" and "*/../../x". Those, and patterns that are too
// much for the limits, stay whole in rest.
func Split(pattern string, opts *tameglob.Options) (dir, rest string) {
	opts = rules.OrDefault(opts)
	m := meter.For(tameglob.NewBudget(opts.Limits))
	seq, err := syntax.Parse(pattern, syntax.PathConfig(opts), &m)
	if err == nil {
		c := cutDirectory(seq, opts, &m)
		if rest = c.rest(pattern); m.Err() == nil && (opts.NoBraces || sameBraces(pattern, rest, &m)) {
			return joinNames(c.dir), rest
		}
	}
	if strings.HasPrefix(pattern, "/") {
		return "/", "." + pattern
	}
	return ".", pattern
}

// rootName stands for the root in a list of a path's names.
const rootName = "/"

// joinNames returns the path with these names.
func joinNames(names []string) string {
	switch {
	case len(names) == 0:
		return "."
	case names[0] == rootName:
		return "/" + strings.Join(names[1:], "/")
	}
	return strings.Join(names, "/")
}

// A cut divides a parsed pattern after a literal directory.
type cut struct {
	dir  []string   // its names, with no empty one and no "."
	tail syntax.Seq // the nodes below it
	end  int32      // where the text of tail starts in the pattern
}

// cutDirectory returns the last cut whose tail stays inside its directory.
func cutDirectory(seq syntax.Seq, opts *tameglob.Options, m *meter.Meter) cut {
	cuts := literalCuts(seq)
	last := len(cuts) - 1
	// The tail of a/b/*/../../x climbs one level, so b must go back into it.
	for depth := descend(cuts[last].tail, !opts.NoGlobStar, m).lowest; depth < 0 && last > 0; depth++ {
		if name := cuts[last].dir[last-1]; name == ".." || name == rootName {
			break
		}
		last--
	}
	return cuts[last]
}

// literalCuts returns a cut for each literal directory that the pattern starts
// with. The one at index i has i names.
func literalCuts(seq syntax.Seq) []cut {
	cuts := []cut{{tail: seq}}
	var names []string
	lastIsName := false // the segments so far end in a name, and not in the root or ..
	for rest := seq; len(rest) > 0; {
		first := len(rest) == len(seq)
		segment, after, _ := rest.CutSegment()
		name, literal := literalName(segment)
		if !literal {
			return cuts
		}
		if rest = after; first && name == "" {
			name = rootName
		}
		if name != "" && name != "." {
			names, lastIsName = append(names, name), name != rootName && name != ".."
			cuts = append(cuts, cut{dir: slices.Clip(names)})
		}
		last := &cuts[len(cuts)-1]
		last.tail, last.end = rest, seq[len(seq)-len(rest)-1].End
	}
	if lastIsName { // a/b and a/b/ match b, which lies in a
		return cuts[:len(cuts)-1]
	}
	return cuts
}

// literalName returns the one name that a segment matches, if there is just one.
func literalName(segment syntax.Seq) (name string, ok bool) {
	for _, n := range segment {
		// After an unclosed group even a * is ordinary, which a cut would change.
		unclosedGroup := n.Flags&syntax.Unclosed != 0 && n.Rune != '['
		if n.Kind != syntax.Literal || n.Flags&syntax.Folded != 0 || unclosedGroup {
			return "", false
		}
	}
	return literalText(segment), true
}

// literalText returns the characters of nodes that are all literal.
func literalText(seq syntax.Seq) string {
	text := make([]byte, 0, len(seq))
	for i := range seq {
		text = syntax.Append(text, seq[i].Rune)
	}
	return string(text)
}

// rest returns the tail as a pattern that means the same by itself.
func (c cut) rest(pattern string) string {
	rest := pattern[c.end:]
	if c.end == 0 {
		return rest
	}
	if rest == "" {
		return "."
	}
	// By itself the tail of a/{,x}/b would be absolute, and that of a/{,x} could
	// be empty. And bash takes the {} that starts {},x} for two characters.
	if startsWithSlash(c.tail, syntax.Border{After: true}) || c.tail[0].Kind == syntax.Choice && strings.HasPrefix(rest, "{}") {
		return "./" + rest
	}
	return rest
}

// startsWithSlash reports whether a word of seq's braces can start with a slash
// or, if around.After is set, be empty.
func startsWithSlash(seq syntax.Seq, around syntax.Border) bool {
	var borders syntax.Borders
	return borders.Of(slices.Concat(syntax.Seq{{}}, seq), around)[0].After // of a node put before it
}

// sameBraces reports whether the end of a pattern has the same braces by itself.
// It may not: the inner braces of {a..b/{1..3}} are ordinary, as the outer are.
func sameBraces(pattern, end string, m *meter.Meter) bool {
	whole, err := syntax.ReadBraces(pattern, m)
	part, partErr := syntax.ReadBraces(end, m)
	return err == nil && partErr == nil && len(whole) == len(part)
}

// A descent follows all words of a relative pattern's braces at once, down the
// names and up the .. segments.
type descent struct {
	globStar bool
	meter    *meter.Meter

	climbs bool // some word has a .. segment
	// lowest is how far above its start a word can go, as 0 or a negative number:
	// -1 for */../../x. A ** counts as no directory.
	lowest int
}

func descend(seq syntax.Seq, globStar bool, m *meter.Meter) descent {
	d := descent{globStar: globStar, meter: m}
	d.endSegment(d.follow(depths{"": 0}, seq))
	return d
}

// depths holds the least depth of the words that have come to some place in the
// pattern, by how their segment has begun: "", ".", "..", "*", "**" or anyName.
// Braces can complete any of those, as in .{.,git}.
type depths map[string]int

const anyName = "a"

// depthCost is the steps for moving one entry of depths: about 100 ns for a map.
const depthCost = 50

func (all depths) lower(begun string, depth int) {
	if old, ok := all[begun]; !ok || depth < old {
		all[begun] = depth
	}
}

// follow returns the depths after seq, and leaves those before it unchanged.
func (d *descent) follow(at depths, seq syntax.Seq) depths {
	for i := 0; i < len(seq) && d.meter.Steps(depthCost*len(at)); i++ {
		n, next := &seq[i], depths{}
		switch n.Kind {
		case syntax.Slash:
			next = d.endSegment(at)
		case syntax.Choice:
			for _, branch := range n.Branches {
				for begun, depth := range d.follow(at, branch) {
					next.lower(begun, depth)
				}
			}
		default:
			for begun, depth := range at {
				next.lower(d.extend(begun, n), depth)
			}
		}
		at = next
	}
	return at
}

// extend returns how a segment has begun once n is added to it.
func (d *descent) extend(begun string, n *syntax.Node) string {
	switch {
	case n.Kind == syntax.Literal && n.Rune == '.' && (begun == "" || begun == "."):
		return begun + "."
	case n.Kind == syntax.Star && d.globStar && (begun == "" || begun == "*"):
		return begun + "*"
	}
	return anyName
}

func (d *descent) endSegment(at depths) depths {
	next := depths{}
	for begun, depth := range at {
		switch begun {
		case "..":
			depth, d.climbs = depth-1, true
		case "*", anyName:
			depth++
		}
		d.lowest = min(d.lowest, depth)
		next.lower("", depth)
	}
	return next
}
