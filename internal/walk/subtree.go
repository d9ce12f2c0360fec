package walk

import (
	"io/fs"
	"math"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/vfs"
)

// A Sieve judges an entry of a deep listing, before its directory's turn. keep
// says that the caller may want the entry for its own sake. If the entry is a
// directory that the caller may push, below and state are what it would push it
// with. A sieve may keep too much, since Read's function still has its say, but
// what it drops is lost. Of in's Way it gets Name, Path and Depth.
type Sieve[S any] func(in *Dir[S], e *vfs.Entry) (keep bool, below *Query, state S)

// A subtree is a directory whose deep listing may serve the directories below it.
// It holds a node for each of them that the walk has yet to read, if it has been
// pushed or has something that the sieve keeps. A node is whole once no span is
// left among its keys.
type subtree[S any] struct {
	root   *node[S]
	ranges *ranges // nil until the deep listing is opened

	guessed  bool // no page has shown that the root's listing can be split
	asked    bool // the caller's hint started the deep listing
	unsorted bool // so nothing is whole before the last page
	streamed bool // a node has had a turn in an unordered walk
	torn     bool // it failed at a point from which listings could not take over
	givenUp  bool // its directories are listed one by one
}

// A node is a directory of a subtree, with the entries that have been kept for it.
type node[S any] struct {
	dir      Dir[S]
	tree     *subtree[S]
	parent   *node[S]
	key      string // its path below the root and a slash; empty for the root
	children map[string]*node[S]

	info    fs.FileInfo // of its entry
	entries []vfs.Entry // that were kept, but for those of children
	seen    int         // entries, kept or not
	size    int         // path bytes held for it and them

	stage   stage
	wanted  bool // its entry is kept even if nothing below it is
	entered bool // the deep listing has come to it

	// For an unordered walk.
	ready   bool // it is in streams.ready
	turned  bool // it has had a turn
	stopped bool // sweeps have left it unfinished
}

// A stage is how far a node has come.
type stage uint8

const (
	found    stage = iota // by the deep listing
	pushed                // by the caller
	stored                // it is whole, and will be read from its node
	listed                // it gets a listing of its own
	finished              // it has been read; only the children that were pushed remain
	barren                // a directory that the caller will not enter
	foreign               // a link, or an entry that may be one: the listing has nothing below it
)

// Path bytes held beside names. A node is 240 bytes, with a map slot and an Info.
// An entry is 40, has room to grow, and an Info with a tag of 34.
const (
	nodeSize   = 384
	storedSize = 176
)

// collects reports whether the deep listing's entries are of use to the node.
func (n *node[S]) collects() bool { return n.stage <= pushed }

// whole reports whether the deep listing has given all that is in and below the node.
func (n *node[S]) whole() bool {
	return n.tree.ranges != nil && !n.tree.givenUp && len(n.tree.ranges.within(n.key)) == 0
}

func (n *node[S]) name() string { return n.key[len(n.parent.key) : len(n.key)-1] }

// plant makes d the root of a new subtree.
func (w *Walker[S]) plant(d *Dir[S], stage stage) *subtree[S] {
	t := new(subtree[S])
	t.root = &node[S]{dir: *d, tree: t, stage: stage}
	d.node = t.root
	return t
}

// hold charges path bytes for a node, until release or drop.
func (w *Walker[S]) hold(n *node[S], size int) error {
	if err := w.meter.Hold(size); err != nil {
		return err
	}
	n.size += size
	w.sweeps.held += size
	return nil
}

func (w *Walker[S]) release(n *node[S], size int) {
	w.meter.Release(size)
	n.size -= size
	w.sweeps.held -= size
}

// addChild makes the node for a subdirectory. Its name, path and key share one
// allocation where they can.
func (w *Walker[S]) addChild(in *node[S], name string, stage stage, below *Query, state S) (*node[S], error) {
	slashed := Join(in.dir.Name, name+"/")
	n := &node[S]{tree: in.tree, parent: in, key: slashed[len(slashed)-len(in.key)-len(name)-1:], stage: stage}
	n.dir = Dir[S]{Way: Way{Name: slashed[:len(slashed)-1], Path: slashed, Depth: in.dir.Depth + 1}, Query: below, State: state}
	size := nodeSize + len(slashed)
	if in.dir.Path != slashed[:len(slashed)-len(name)-1] {
		n.dir.Path = in.dir.Path + name + "/"
		size += len(n.dir.Path)
	}
	if w.meter.Steps(size - nodeSize); in.children == nil {
		in.children = map[string]*node[S]{}
	}
	in.children[n.name()] = n
	return n, w.hold(n, size)
}

// drop forgets a node and all below it.
func (w *Walker[S]) drop(n *node[S]) {
	if n.parent == nil && n.tree.ranges != nil {
		n.tree.ranges.close()
	} else if n.parent != nil && n.parent.children[n.name()] == n {
		delete(n.parent.children, n.name())
	}
	for stack := []*node[S]{n}; len(stack) > 0; {
		n, stack = stack[len(stack)-1], stack[:len(stack)-1]
		w.release(n, n.size)
		for _, child := range n.children {
			stack = append(stack, child)
		}
	}
}

// retire lets go of a node that has been read or has left its subtree, and of
// each ancestor that waited only for it.
func (w *Walker[S]) retire(n *node[S]) {
	w.forgetEntries(n)
	w.dropUnpushed(n)
	for n.stage = finished; n != nil && n.stage == finished && len(n.children) == 0; n = n.parent {
		w.drop(n)
	}
}

// dropUnpushed drops the children that the caller has seen and passed over. Sweeps
// then jump over them, as over any directory without a node.
func (w *Walker[S]) dropUnpushed(n *node[S]) {
	for _, child := range n.children {
		if child.stage == found || child.stage >= barren {
			w.drop(child)
		}
	}
}

func (w *Walker[S]) forgetEntries(n *node[S]) {
	size := 0
	for i := range n.entries {
		size += storedSize + len(n.key) + len(n.entries[i].Name)
	}
	w.release(n, size)
	n.entries = nil
}

// adopt returns the node of a directory that is being pushed, if it is an entry
// of the current one and that lies in a subtree. A way through a link, . or ..
// gets none, since the sieve cannot have foreseen its state.
func (w *Walker[S]) adopt(d Dir[S]) (*node[S], error) {
	w.sweeps.pushed += d.cost()
	if in := w.currentNode(); in != nil && !in.tree.givenUp {
		name, below := strings.CutPrefix(d.Path, w.current.dir.Path)
		if name = strings.TrimSuffix(name, "/"); below && plainName(name) && d.Name == Join(in.dir.Name, name) {
			switch n := in.children[name]; {
			case n == nil:
				return w.addChild(in, name, pushed, d.Query, d.State)
			case n.stage == found:
				n.stage = pushed
				return n, nil
			}
		}
	}
	// Braces such as {a,b}/{c,d}/{e,f} can name many directories with no listing.
	if q := d.Query; w.Billed() && w.Sieve != nil && q != nil && q.ByName && len(q.Lookup)+len(q.Cross) > 1 {
		t := w.plant(&d, pushed)
		t.guessed = true
		return t.root, nil
	}
	return nil, nil
}

func (w *Walker[S]) currentNode() *node[S] {
	if w.current == nil {
		return nil
	}
	return w.current.dir.node
}

// Swept reports whether the current directory's entries came from a deep
// listing. Read then sees all that the sieve kept, whatever the query was.
func (w *Walker[S]) Swept() bool {
	n := w.currentNode()
	return n != nil && (n.stage == stored || n.stage == pushed) && (n.parent != nil || n.dir.hint().Prefix == "")
}

// Stored returns how many entries a deep listing found in a subdirectory of the
// current one. ok is false if none has covered it.
func (w *Walker[S]) Stored(name string) (entries int, ok bool) {
	if in := w.currentNode(); in != nil {
		if n := in.children[path.Base(name)]; n != nil && n.dir.Name == name && n.collects() && n.whole() {
			return n.seen, true
		}
	}
	return 0, false
}

// contents returns a whole node's entries.
func (n *node[S]) contents() []vfs.Entry {
	entries := make([]vfs.Entry, 0, len(n.entries)+len(n.children))
	for _, e := range n.entries {
		// Only an unsorted listing has the files that directories hide.
		if hider := n.children[e.Name]; hider == nil || hider.stage == foreign {
			entries = append(entries, e)
		}
	}
	dirs := len(entries)
	for name, child := range n.children {
		if child.stage == found || child.stage == barren && child.wanted {
			entries = append(entries, vfs.Entry{Name: name, Type: fs.ModeDir, Info: child.info})
		}
	}
	// In a map's order, a limit would be reached at another entry on each run.
	slices.SortFunc(entries[dirs:], func(a, b vfs.Entry) int { return strings.Compare(a.Name, b.Name) })
	return entries
}

// A sifting is one page of a deep listing on its way into the nodes.
type sifting[S any] struct {
	*Walker[S]
	tree    *subtree[S]
	touched []*node[S] // the directories that it added
	looked  int        // entries shown to the sieve
	saved   int        // credit, for the requests that listings of their own would take
}

// sift puts a page's entries in their nodes.
func (s *sifting[S]) sift(entries []vfs.Entry) (err error) {
	dir, in := "", s.tree.root
	if top := &in.dir; top.earns { // the root stands in for directories whose turn may never come
		defer s.meter.EndAllowance()
		s.earnEntries(top, len(entries), nameBytes(entries))
	}
	for _, e := range entries {
		// Entries come in runs of one directory.
		slash := strings.LastIndexByte(e.Name, '/') + 1
		if e.Name[:slash] != dir {
			dir = e.Name[:slash]
			if in, err = s.reach(dir); err != nil {
				return err
			}
		}
		if e.Name = e.Name[slash:]; in != nil {
			if err := s.add(in, e); err != nil {
				return err
			}
		}
	}
	if err := s.budget.Charge(tameglob.MaxEntries, s.looked); err != nil {
		return err
	}
	return s.meter.Err()
}

// reach returns the node with a key, or nil if nothing there matters.
func (s *sifting[S]) reach(key string) (*node[S], error) {
	s.meter.Steps(len(key))
	n := s.tree.root
	for key != "" {
		var name string
		name, key, _ = strings.Cut(key, "/")
		if s.tree.unsorted && n.children[name] == nil { // parents need no entries of their own
			if err := s.add(n, vfs.Entry{Name: name, Type: fs.ModeDir, Info: impliedDir(name)}); err != nil {
				return nil, err
			}
		}
		if n = n.children[name]; n == nil || n.stage >= barren {
			return nil, nil
		}
	}
	return n, nil
}

// add puts an entry, named by its last segment, in its directory's node.
func (s *sifting[S]) add(in *node[S], e vfs.Entry) error {
	if wanted, _ := in.dir.Query.nextWanted(e.Name); wanted != e.Name {
		return nil
	}
	isDir, mayBeLink := e.Type.IsDir(), e.Type&(fs.ModeSymlink|fs.ModeIrregular) != 0
	var child *node[S]
	if isDir || mayBeLink {
		child = in.children[e.Name]
	}
	switch {
	case child != nil && isDir:
		s.saved += child.enter()
		return nil
	case child != nil:
		if child.stage == pushed {
			child.stage = foreign
		}
		return nil
	case in.stage == finished, !in.collects() && !isDir && !mayBeLink:
		return nil
	}
	if s.looked++; in.collects() {
		s.saved += in.count()
		s.wake(in)
	}
	keep, below, state := s.Sieve(&in.dir, &e)
	if below != nil && in.dir.Depth >= s.mostDepth() {
		keep, below = true, nil // so that Push meets the limit
	}
	var err error
	switch {
	case mayBeLink:
		keep = true // its type may change the verdict
		_, err = s.addChild(in, e.Name, foreign, nil, state)
	case isDir && (below != nil || s.tree.unsorted):
		if child, err = s.addChild(in, e.Name, found, below, state); below == nil {
			child.stage = barren // it is here to hide a file
		}
		child.info, child.wanted = e.Info, keep
		s.touched = append(s.touched, child)
		s.saved += child.enter()
		return err
	}
	if err != nil || !keep || !in.collects() {
		return err
	}
	if err := s.hold(in, storedSize+len(in.key)+len(e.Name)); err != nil {
		return err
	}
	in.entries = append(in.entries, e)
	return nil
}

func (s *sifting[S]) mostDepth() int {
	if most := s.budget.Max(tameglob.MaxDepth); most != tameglob.Unlimited {
		return most
	}
	return math.MaxInt
}

// prune drops the directories that turned out to hold nothing: those that the
// page added, and those that its span was in before it, at the key from.
func (s *sifting[S]) prune(from string) {
	empty := func(n *node[S]) bool {
		return n.stage == found && !n.wanted && len(n.entries) == 0 && len(n.children) == 0 && n.whole()
	}
	for _, n := range slices.Backward(s.touched) {
		if empty(n) {
			s.drop(n)
		}
	}
	for n := s.tree.deepest(from); n != nil; n = n.parent {
		if s.wake(n); empty(n) {
			s.drop(n)
		}
	}
}

// deepest returns the last node on the way to a key that may still want entries.
func (t *subtree[S]) deepest(key string) *node[S] {
	for n := t.root; ; {
		name, _, more := strings.Cut(key[len(n.key):], "/")
		child := n.children[name]
		if !more || child == nil || child.stage >= barren {
			return n
		}
		n = child
	}
}

// nextWanted returns the least key that matters from the key that a span has
// come to: past a directory that has no node, and on to the next of the Starts.
func (t *subtree[S]) nextWanted(key string) (string, bool) {
	n := t.deepest(key)
	if slash := strings.IndexByte(key[len(n.key):], '/'); slash >= 0 {
		key = after(key[:len(n.key)+slash+1])
	}
	for {
		if start, ok := n.dir.Query.nextWanted(key[len(n.key):]); ok {
			return n.key + start, true
		}
		if n.parent == nil {
			return "", false
		}
		key, n = after(n.key), n.parent
	}
}

// impliedDir describes a directory that a deep listing names only as a parent.
type impliedDir string

func (d impliedDir) Name() string     { return string(d) }
func (impliedDir) Size() int64        { return 0 }
func (impliedDir) Mode() fs.FileMode  { return fs.ModeDir | 0o555 }
func (impliedDir) ModTime() time.Time { return time.Time{} }
func (impliedDir) IsDir() bool        { return true }
func (impliedDir) Sys() any           { return nil }
