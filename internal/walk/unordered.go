package walk

import "github.com/tameglob/tameglob/vfs"

// An unordered walk holds little whatever the tree is like. It differs from an
// ordered one in three ways:
//
//   - Waiting directories are a stack, so the walk goes down before it goes on.
//   - A turn is one page, unsorted. A directory of a million files has a thousand
//     turns, in each of which Next returns it again.
//   - While many of its subdirectories wait, a long listing is paused for them.
const (
	// unorderedWindow is the read-ahead. Each directory in it may add a page of
	// subdirectories to the stack.
	unorderedWindow = 64
	// pauseAt is how many more directories may wait than when a listing began.
	pauseAt = 2000
	// mostPaused bounds the descriptors that paused listings hold.
	mostPaused = 8
)

// More reports whether the directory that was just read has another turn.
func (w *Walker[S]) More() bool { return w.current.more }

// Whole reports whether Read has seen all of the directory in one turn.
func (w *Walker[S]) Whole() bool { return !w.current.paged }

// onePage shows use the task's next page.
func (w *Walker[S]) onePage(t *task[S], use func([]vfs.Entry) error) error {
	if !t.more {
		t.waiting = len(w.stack)
	} else {
		t.more, t.failures = false, nil
		if err := w.morePages(t); err != nil {
			return err
		}
	}
	err := w.usePage(t, use)
	t.more = err == nil && !t.page.Last
	t.paged = t.paged || t.more
	return err
}

// resume returns the listing that was paused last, if its turn has come again.
func (w *Walker[S]) resume() *task[S] {
	n := len(w.paused)
	if n == 0 || n <= mostPaused && len(w.stack) > w.paused[n-1].waiting+pauseAt {
		return nil
	}
	t := w.paused[n-1]
	w.paused = w.paused[:n-1]
	return t
}
