package vfs

import "strings"

// mergeLister is the listing of a wrapper: the pages of the layer below,
// filtered, and then entries of its own. It asks for one page below for each
// page that it gives.
type mergeLister struct {
	below Lister // may be nil
	done  bool   // below has given its last page
	// optional says that the directory need not exist below.
	optional bool
	prefix   string
	// keep, if not nil, decides on each entry from below, and may change it.
	keep entryFilter
	// newKeep is set if keep has state. It makes one for the other half of a
	// split listing, which may be read at the same time.
	newKeep func() entryFilter
	// extra entries replace those of the same names. A deep listing has none.
	extra []Entry
	skip  map[string]bool
	// mixed says that the wrapper adds or removes names somewhere in the subtree,
	// so that a deep listing of the layer below would mislead.
	mixed bool
}

type entryFilter = func(e *Entry, deep bool) (bool, error)

// hide drops name from the pages below.
func (m *mergeLister) hide(name string) {
	if m.skip == nil {
		m.skip = map[string]bool{}
	}
	m.skip[name] = true
}

// add puts an entry in place of any of the same name below.
func (m *mergeLister) add(e Entry) {
	m.hide(e.Name)
	m.extra = append(m.extra, e)
}

// open starts the listing below.
func (m *mergeLister) open(l layer, name string, hint ListHint) (Lister, error) {
	hint.Deep = hint.Deep && !m.mixed
	below, err := l.list(name, hint)
	if err == nil {
		m.below, m.prefix = below, hint.Prefix
	} else if !m.optional || !absent(err) && asLink(err) == nil {
		return nil, err
	}
	if _, ok := m.below.(Splitter); ok && !m.mixed {
		return mergeSplitter{m}, nil
	}
	return m, nil
}

// mergeSplitter is a mergeLister that only filters a [Splitter].
type mergeSplitter struct{ *mergeLister }

func (m mergeSplitter) Split(key string) Splitter {
	rest := *m.mergeLister
	if rest.below = splitBelow(m.below, key); rest.below == nil {
		return nil
	}
	if m.newKeep != nil {
		rest.keep = m.newKeep()
	}
	return mergeSplitter{&rest}
}

// namedSplitter is a namedLister of a [Splitter].
type namedSplitter struct{ *namedLister }

// withName returns l with its errors reported under the caller's name for the
// directory.
func withName(l Lister, name string) Lister {
	if _, ok := l.(Splitter); ok {
		return namedSplitter{&namedLister{l, name}}
	}
	return &namedLister{l, name}
}

func (l namedSplitter) Split(key string) Splitter {
	rest := splitBelow(l.inner, key)
	if rest == nil {
		return nil
	}
	return namedSplitter{&namedLister{rest, l.name}}
}

// splitBelow splits the listing under a wrapper's, or returns nil.
func splitBelow(l Lister, key string) Lister {
	if s, ok := l.(Splitter); ok {
		return s.Split(key)
	}
	return nil
}

// unsplittable returns l without the method of a [Splitter].
func unsplittable(l Lister) Lister {
	if _, ok := l.(Splitter); ok {
		return struct{ Lister }{l}
	}
	return l
}

func (m *mergeLister) Next(page *Page) error {
	if m.below == nil || m.done {
		*page = Page{Entries: page.Entries[:0], Last: true}
	} else if err := m.below.Next(page); m.optional && absent(err) {
		*page = Page{Entries: page.Entries[:0], Last: true}
	} else if err != nil {
		return err
	}
	m.optional, m.done = false, page.Last
	kept := page.Entries[:0]
	for i := range page.Entries {
		e := &page.Entries[i]
		if m.skip[e.Name] || !strings.HasPrefix(e.Name, m.prefix) {
			continue
		}
		if m.keep != nil {
			name := e.Name
			if ok, err := m.keep(e, page.Deep); err != nil {
				page.Entries = kept
				return err
			} else if !ok || page.Sorted && e.Name != name { // its parent had an entry of its own
				continue
			}
		}
		kept = append(kept, *e)
	}
	if m.done {
		n := max(0, min(len(m.extra), pageSize-len(kept)))
		kept, m.extra = append(kept, m.extra[:n]...), m.extra[n:]
		page.Last = len(m.extra) == 0
	}
	page.Entries = kept
	return nil
}

func (m *mergeLister) Close() error {
	if m.below == nil {
		return nil
	}
	return m.below.Close()
}

// combine returns the traits of a wrapper over two layers.
func combine(a, b Traits) Traits {
	return Traits{Workers: max(a.Workers, b.Workers), NoLinks: a.NoLinks && b.NoLinks, Billed: a.Billed || b.Billed}
}
