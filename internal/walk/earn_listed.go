package walk

import (
	"io/fs"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/vfs"
)

// A Listed lets files that come from a list, such as that of find's
// -files0-from, earn as the entries of a directory do. A list can name one file
// in endless ways, so a file earns once, by its inode. The zero value is ready.
type Listed struct{ seen map[[2]uint64]struct{} }

// EarnListed calls work, which is paid for if the file at path is new to l. l is nil
// for a list that the caller holds whole, which cannot be endless. It is for use
// between the readings of directories.
func (w *Walker[S]) EarnListed(l *Listed, path string, info fs.FileInfo, work func()) error {
	d := &Dir[S]{earns: w.earnings.operations || w.earnings.steps}
	meta, _ := vfs.MetaOf(info)
	file := [2]uint64{meta.Dev, meta.Ino}
	if l != nil {
		_, seen := l.seen[file]
		d.earns = d.earns && !seen && meta.Ino != 0
	}
	if l != nil && d.earns {
		const slot = 40 // a key in a map that is half full
		if err := w.meter.Hold(slot); err != nil {
			return err
		}
		if err := w.meter.Budget.Charge(tameglob.MaxEntries, 1); err != nil {
			return err
		}
		if l.seen == nil {
			l.seen = map[[2]uint64]struct{}{}
		}
		l.seen[file] = struct{}{}
	}
	w.earnEntries(d, 1, len(path))
	work()
	w.endAllowance(d)
	return nil
}
