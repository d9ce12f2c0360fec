package glob

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/brief"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/syntax"
)

// maxPhrases is how many parts of one segment are put into words. The rest are
// only counted, so that a sentence stays short whatever the pattern.
const maxPhrases = 24

// A describer puts segments into words.
type describer struct {
	pattern string
	opts    *tameglob.Options
	meter   *meter.Meter
	borders syntax.Borders

	left     int  // phrases, for this segment
	wildLead bool // a wildcard can start a name in it
	folded   bool // something in it ignores case
	crosses  bool // it has braces that hold a slash or a **
}

// segment describes nodes that lie between slashes; dir says that one follows.
func (d *describer) segment(nodes syntax.Seq, dir bool) string {
	d.left, d.wildLead, d.folded, d.crosses = maxPhrases, false, false, false
	noun := "name"
	if dir {
		noun = "directory"
	}
	var text string
	switch literal, n := leadingText(nodes); {
	case n == len(nodes) && literal == ".":
		return "the same directory"
	case n == len(nodes) && literal == "..":
		return `the parent directory, spelled ".." in the path`
	case n == len(nodes):
		text = "the " + noun + " " + d.sequence(nodes, syntax.Border{}, false)
	case nodes.Stars(0) < len(nodes):
		text = d.sequence(nodes, syntax.Border{Before: true, After: true}, false)
		if d.crosses {
			noun = "path"
		}
		if d.crosses && dir {
			noun = "path to a directory"
		}
		text = "a " + noun + " made of " + text
	case len(nodes) != 2 || d.opts.NoGlobStar:
		text, d.wildLead = "any "+noun, true
	case dir:
		text, d.wildLead = "any number of directories, or none", true
	default:
		text, d.wildLead = "all files and directories, at any depth", true
	}
	if d.folded {
		text += "; case is ignored"
	}
	if d.wildLead && !d.opts.DotGlob {
		text += "; wildcards skip hidden names"
	}
	d.meter.Steps(byteSteps * (len(text) + len(nodes)))
	return text
}

// byteSteps is the steps for a byte of a sentence.
const byteSteps = 16

// leadingText returns the ordinary characters that start seq, and their number.
func leadingText(seq syntax.Seq) (string, int) {
	n := 0
	for n < len(seq) && (seq[n].Kind == syntax.Literal || seq[n].Kind == syntax.Slash) {
		n++
	}
	return literalText(seq[:n]), n
}

// sequence describes nodes one after another: "a", then any characters.
func (d *describer) sequence(seq syntax.Seq, outer syntax.Border, inGroup bool) string {
	if len(seq) == 0 {
		d.left--
		return "nothing"
	}
	if _, _, slash := seq.CutSegment(); slash && inGroup {
		d.left--
		return "(never matched: it has a slash in a group)"
	}
	borders := d.borders.Of(seq, outer)
	var phrases []string
	for i := 0; i < len(seq); {
		if d.left--; d.left < 0 {
			phrases = append(phrases, "more")
			break
		}
		phrase, n := d.phrase(seq[i:], borders[i:], inGroup)
		phrases, i = append(phrases, phrase), i+n
	}
	return strings.Join(phrases, ", then ")
}

// phrase describes what starts seq, and returns how many nodes that is.
func (d *describer) phrase(seq syntax.Seq, borders []syntax.Border, inGroup bool) (string, int) {
	if text, n := leadingText(seq); n > 0 {
		d.folded = d.folded || slices.ContainsFunc(seq[:n], func(n syntax.Node) bool { return n.Flags&syntax.Folded != 0 })
		d.crosses = d.crosses || strings.Contains(text, "/")
		return brief.Quote(text), n
	}
	node := &seq[0]
	if node.Kind != syntax.Choice && (node.Kind != syntax.Group || node.Rune == '!') {
		d.wildLead = d.wildLead || borders[0].Before
	}
	switch node.Kind {
	case syntax.Star:
		n := seq.Stars(0)
		if n != 2 || inGroup || d.opts.NoGlobStar || !borders[0].Before || !borders[1].After {
			return "any characters", n
		}
		d.crosses = true
		return "any number of names", n
	case syntax.Any:
		return "any one character", 1
	case syntax.Bracket:
		d.folded = d.folded || node.Class.Fold
		return d.bracket(node.Class), 1
	case syntax.Group:
		return groupPhrases[node.Rune] + " " + d.branches(node, syntax.Border{Before: borders[0].Before}, true), 1
	}
	if text := source(d.pattern, node.Pos, node.End); isSequence(text) {
		return "an item of the sequence " + brief.Quote(text), 1
	}
	return "one of " + d.branches(node, borders[0], inGroup), 1
}

var groupPhrases = map[rune]string{'@': "one of", '?': "at most one of", '*': "any number of", '+': "one or more of", '!': "anything but"}

// isSequence reports whether the text of a Choice is one sequence and no more.
func isSequence(text string) bool {
	return strings.LastIndexByte(text, '{') == 0 && strings.IndexByte(text, '}') == len(text)-1 && !strings.Contains(text, ",")
}

// branches describes the alternatives of a group or of braces.
func (d *describer) branches(n *syntax.Node, border syntax.Border, inGroup bool) string {
	var phrases []string
	for i, branch := range n.Branches {
		if d.left <= 0 {
			phrases = append(phrases, fmt.Sprintf("%d more", len(n.Branches)-i))
			break
		}
		phrases = append(phrases, d.sequence(branch, border, inGroup))
	}
	return "(" + strings.Join(phrases, " | ") + ")"
}

// bracket describes the character that a bracket expression matches.
func (d *describer) bracket(c *syntax.Class) string {
	const most = 8
	quote := func(c rune) string { return brief.Quote(string(syntax.Append(nil, c))) }
	var members []string
	for _, r := range c.Ranges[:min(len(c.Ranges), most)] {
		switch r.Hi - r.Lo {
		case 0:
			members = append(members, quote(r.Lo))
		case 1:
			members = append(members, quote(r.Lo), quote(r.Hi))
		default:
			members = append(members, quote(r.Lo)+" to "+quote(r.Hi))
		}
	}
	if len(c.Ranges) > most {
		members = append(members, fmt.Sprintf("%d more", len(c.Ranges)-most))
	}
	for _, name := range c.Named.Names() {
		members = append(members, "the class "+name)
	}
	switch list := "(" + strings.Join(members, " | ") + ")"; {
	case len(members) == 0 && c.Negated:
		return "any one character"
	case len(members) == 0:
		return "(never matched: a bracket with no characters)"
	case c.Negated:
		return "one character other than " + list
	default:
		return "one character out of " + list
	}
}
