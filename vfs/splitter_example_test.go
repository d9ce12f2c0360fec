package vfs_test

import (
	"fmt"
	"log"
	"sort"

	"github.com/tameglob/tameglob/vfs"
)

// rangeLister lists a directory of files in a store that keeps them in order.
type rangeLister struct {
	names []string // those that no page has given yet, in the order of their keys
	split bool     // the listing came from Split
}

func (l *rangeLister) Next(page *vfs.Page) error {
	n := min(len(l.names), 1000)
	*page = vfs.Page{Entries: page.Entries[:0], Last: n == len(l.names), Sorted: l.split}
	for _, name := range l.names[:n] {
		page.Entries = append(page.Entries, vfs.Entry{Name: name})
	}
	l.names = l.names[n:]
	return nil
}

func (l *rangeLister) Split(key string) vfs.Splitter {
	i := sort.Search(len(l.names), func(i int) bool { return l.names[i]+"/" >= key })
	rest := &rangeLister{names: l.names[i:], split: true}
	l.names = l.names[:i]
	return rest
}

func (*rangeLister) Close() error { return nil }

// A back end's List returns a Splitter, and a walk then cuts it as is done here.
func ExampleSplitter() {
	var first vfs.Splitter = &rangeLister{names: []string{"app-1", "app-2", "db-1", "web-1"}}
	second := first.Split("db")
	for _, half := range []vfs.Lister{first, second} {
		var page vfs.Page
		if err := half.Next(&page); err != nil {
			log.Fatal(err)
		}
		fmt.Println(page.Entries[0].Name, "to", page.Entries[len(page.Entries)-1].Name, half.Close())
	}
	// Output:
	// app-1 to app-2 <nil>
	// db-1 to web-1 <nil>
}
