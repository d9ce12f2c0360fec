package testkit

import (
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/tameglob/tameglob"
)

// A Shell is the reference for expand.Words and expand.Fields. It works as a
// shell does, one segment at a time, on its own model of a Tree.
type Shell struct {
	dirs  map[string][]string // the names in each directory, by its path from "/"
	files map[string]bool     // every path, directories and links too
	links map[string]string

	// Climbed is set by a .. at the root. A real shell, in a directory that only
	// stands for the root, would leave the tree there.
	Climbed bool
}

// NewShell returns a shell whose root directory holds tree.
func NewShell(tree Tree) *Shell {
	sh := &Shell{dirs: map[string][]string{"/": nil}, files: map[string]bool{"/": true}, links: map[string]string{}}
	for _, entry := range tree {
		name, target, isLink := strings.Cut(entry, " -> ")
		p := path.Join("/", name)
		if isLink {
			sh.links[p] = target
		} else if strings.HasSuffix(name, "/") && !sh.files[p] {
			sh.dirs[p] = nil
		}
		for ; !sh.files[p]; p = path.Dir(p) {
			sh.files[p] = true
			sh.dirs[path.Dir(p)] = append(sh.dirs[path.Dir(p)], path.Base(p))
		}
	}
	return sh
}

// Words expands one word. failed says that FailGlob stopped it. ok is false if
// braces make too many words to try.
func (sh *Shell) Words(word string, opts *tameglob.Options) (out []string, failed, ok bool) {
	words := []string{word}
	if !opts.NoBraces {
		if words, ok = Spell(word); !ok {
			return nil, false, false
		}
	}
	for _, w := range words {
		if w == "" && word != "" {
			continue
		}
		if opts.Home != "" && tilde.MatchString(w) {
			w = QuoteAll(opts.Home) + w[1:]
		}
		paths, failed := sh.Field(w, Unquote(w), opts)
		if failed {
			return nil, true, true
		}
		out = append(out, paths...)
	}
	return out, false, true
}

// QuoteAll puts a backslash before every character.
func QuoteAll(text string) string {
	var quoted []rune
	for _, c := range decode(text) {
		quoted = append(quoted, '\\', c)
	}
	return encode(quoted)
}

var (
	tilde    = regexp.MustCompile(`^~($|[/:])`)
	wildcard = regexp.MustCompile(`[*?]|\[[^/]*\]`)
	opener   = regexp.MustCompile(`[+@!]\(`)
)

// looksWild is the shell's test for a pattern.
func looksWild(word string, opts *tameglob.Options) bool {
	word = quotedChar.ReplaceAllString(word, "x")
	return !opts.NoGlob && (wildcard.MatchString(word) || !opts.NoExtGlob && opener.MatchString(word))
}

// Field expands the wildcards of a pattern, which stands for text if it matches
// nothing. It reads no Sort: the results are in the order of their names.
func (sh *Shell) Field(pattern, text string, opts *tameglob.Options) (out []string, failed bool) {
	if !looksWild(pattern, opts) {
		return []string{text}, false
	}
	e := expansion{Shell: sh, opts: opts, found: map[string]string{}}
	e.run(pattern)
	out = slices.DeleteFunc(slices.Sorted(maps.Values(e.found)), func(p string) bool { return ignored(p, opts) })
	if len(out) == 0 && !opts.FailGlob && !opts.NullGlob {
		return []string{text}, false
	}
	return out, len(out) == 0 && opts.FailGlob
}

// A Field is a shell's field, with what is known of each character's quoting.
type Field struct {
	chars  []rune
	quoted []bool
}

// Add appends a part.
func (f *Field) Add(text string, quoted bool) {
	for _, c := range decode(text) {
		f.chars, f.quoted = append(f.chars, c), append(f.quoted, quoted)
	}
}

// Pattern returns the field as a pattern that is quoted with backslashes alone.
func (f *Field) Pattern(opts *tameglob.Options) string {
	var done, segment string
	for i := 0; i < len(f.chars); i++ {
		c, quoted := f.chars[i], f.quoted[i]
		if c == '\\' && !quoted {
			switch last := i+1 == len(f.chars); {
			case last || f.chars[i+1] == '/': // it ends its segment
				if looksWild(segment, opts) {
					segment += `\\`
				}
			case f.quoted[i+1]:
				segment += `\\`
			}
			if i++; i == len(f.chars) {
				break
			}
			c, quoted = f.chars[i], true
		}
		if quoted {
			segment += `\`
		}
		if segment += encode([]rune{c}); c == '/' {
			done, segment = done+segment, ""
		}
	}
	return done + segment
}

// An expansion is the work on one pattern.
type expansion struct {
	*Shell
	opts  *tameglob.Options
	found map[string]string // each result, by its spelling without a last slash
}

// A step is a segment that is not empty, and the slashes after it.
type step struct {
	segment
	slashes string
}

func (e *expansion) run(pattern string) {
	steps := []step{{}} // the first holds the slashes of the root
	for i, s := range parsePath(pattern, e.opts) {
		if i > 0 {
			steps[len(steps)-1].slashes += "/"
		}
		if len(s) > 0 {
			steps = append(steps, step{segment: s})
		}
	}
	prefix, steps := steps[0].slashes, steps[1:]
	for ; len(steps) > 0 && !e.isWild(steps[0].segment); steps = steps[1:] {
		name, _ := steps[0].name()
		prefix += name + steps[0].slashes
	}
	if len(steps) == 0 {
		e.add(prefix)
		return
	}

	// Bash reads a run of ** as one. Only at the start may // lie between them.
	for i := 0; i+1 < len(steps); {
		if !steps[i].isGlobstar(e.opts) || !steps[i+1].isGlobstar(e.opts) || steps[i].slashes != "/" && (i > 0 || prefix != "") {
			i++
			continue
		}
		steps = slices.Delete(steps, i, i+1)
		if len(steps) == 1 && steps[0].slashes == "" && len(prefix) > 1 { // lib/**/**
			if prefix = prefix[:len(prefix)-1]; !strings.HasSuffix(prefix, "/") {
				e.globstar(prefix+"/", prefix)
				return
			}
		}
	}
	if prefix == "" && len(steps) > 1 && steps[0].isGlobstar(e.opts) && steps[0].slashes != "/" { // **//x is **/*/x
		steps = slices.Insert(steps, 1, step{segment{{kind: star}}, "/"})
	}
	e.walk(prefix, prefix, steps, prefix == "")
}

func (e *expansion) isWild(s segment) bool {
	var source []rune
	for _, element := range s {
		source = append(source, element.source...)
	}
	_, isName := s.name()
	return !isName || looksWild(encode(source), e.opts)
}

// walk takes the steps from dir, which is "" or ends in a slash. base is how a
// last ** would spell dir. leading says that no step has been taken yet.
func (e *expansion) walk(dir, base string, steps []step, leading bool) {
	if len(steps) == 0 {
		e.add(dir)
		return
	}
	s, rest := steps[0], steps[1:]
	enter := func(name string) {
		switch s.slashes {
		case "":
			e.add(name)
		case "/":
			e.walk(name+"/", name, rest, false)
		default:
			e.walk(name+"/", name+"/", rest, false)
		}
	}
	switch name, _ := s.name(); {
	case s.isGlobstar(e.opts) && s.slashes == "":
		e.globstar(dir, base)
	case s.isGlobstar(e.opts):
		if dir == "" {
			e.walk("", "", rest, false)
		} else if s.slashes == "/" {
			e.walk(dir, base, rest, false)
		} else {
			e.walk(dir, dir, rest, false)
		}
		for _, p := range e.below(dir) {
			if !leading || len(rest) == 0 || !e.isLink(p) { // only a leading ** may not end on a link
				enter(p)
			}
		}
	case !e.isWild(s.segment):
		enter(dir + name)
	default:
		for _, name := range e.list(dir, e.opts.NoGlobSkipDots) {
			if matchName(s.segment, name, e.opts.NoCaseGlob, !e.opts.DotGlob || name == "." || name == "..") {
				enter(dir + name)
			}
		}
	}
}

// globstar adds what a last ** yields: its base, and all below it.
func (e *expansion) globstar(dir, base string) {
	if _, ok := e.resolve(dir + "."); ok {
		e.add(base)
	}
	for _, p := range e.below(dir) {
		e.add(p)
	}
}

// add adds a path if it exists. One that comes both with and without a last
// slash keeps the slash.
func (e *expansion) add(p string) {
	key := strings.TrimRight(p, "/")
	if _, ok := e.resolve(p); ok && p != "" && len(p) > len(e.found[key]) {
		e.found[key] = p
	}
}

// below returns the paths below dir that ** reaches. It enters no link.
func (e *expansion) below(dir string) (paths []string) {
	for _, name := range e.list(dir, false) {
		if name[0] == '.' && !e.opts.DotGlob {
			continue
		}
		if paths = append(paths, dir+name); !e.isLink(dir + name) {
			paths = append(paths, e.below(dir+name+"/")...)
		}
	}
	return paths
}

// list returns the names in dir, with . and .. if dots is set.
func (e *expansion) list(dir string, dots bool) []string {
	actual, ok := e.resolve(dir + ".")
	switch {
	case !ok:
		return nil
	case dots:
		return append([]string{".", ".."}, e.dirs[actual]...)
	}
	return e.dirs[actual]
}

func (e *expansion) isLink(p string) bool {
	actual, ok := e.resolve(p)
	return ok && e.links[actual] != ""
}

// resolve returns the file that lstat would find at p.
func (e *expansion) resolve(p string) (at string, ok bool) {
	const mostLinks = 40
	if at = "/"; !path.IsAbs(p) {
		p = e.opts.Dir + "/" + p
	}
	for names, links := strings.Split(p, "/"), 0; len(names) > 0; {
		if _, isDir := e.dirs[at]; !isDir {
			return "", false
		}
		e.Climbed = e.Climbed || at == "/" && names[0] == ".."
		next := path.Join(at, names[0])
		if names = names[1:]; !e.files[next] || links > mostLinks {
			return "", false
		}
		if target := e.links[next]; target != "" && len(names) > 0 {
			if names, links = append(strings.Split(target, "/"), names...), links+1; path.IsAbs(target) {
				at = "/"
			}
		} else {
			at = next
		}
	}
	return at, true
}

// ignored reports whether opts.Ignore drops a result, as it is spelled.
func ignored(p string, opts *tameglob.Options) bool {
	names := strings.Split(p, "/")
	if last := names[len(names)-1]; len(opts.Ignore) > 0 && (last == "." || last == "..") {
		return true
	}
	var match func(segments []segment, names []string) bool
	match = func(segments []segment, names []string) bool {
		switch {
		case len(segments) == 0 || len(names) == 0:
			return len(segments) == len(names)
		case segments[0].isGlobstar(opts):
			return len(segments) == 1 || match(segments[1:], names) || match(segments, names[1:])
		}
		return matchName(segments[0], names[0], opts.NoCaseGlob, false) && match(segments[1:], names[1:])
	}
	return slices.ContainsFunc(opts.Ignore, func(pattern string) bool {
		words := []string{pattern}
		if !opts.NoBraces {
			words, _ = Spell(pattern)
		}
		return slices.ContainsFunc(words, func(word string) bool { return match(parsePath(word, opts), names) })
	})
}
