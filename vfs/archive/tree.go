package archive

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"strings"
	"time"

	"github.com/tameglob/tameglob/vfs"
	"github.com/tameglob/tameglob/vfs/internal/sizeonly"
)

// An entry is a member of an archive of any format.
type entry struct {
	format   string
	name     string // as in the archive
	windows  bool   // the name may start with a drive
	mode     fs.FileMode
	modTime  time.Time
	uid, gid int // -1 if not recorded
	hardLink bool
	target   string // of either kind of link
	size     uint64
	contents io.Reader // nil if there are none
}

// A tree builds the file system. It only ever passes Memory names whose parents
// it knows to be directories, so no link is followed.
type tree struct {
	budget *budget
	mem    *vfs.Memory
	now    time.Time // Memory's clock: the only way to give a link its time
	// dirs holds every directory with its time, which is set at the end because
	// each entry that is added changes it.
	dirs map[string]time.Time
	buf  []byte

	stripTop bool
	top      string // the directory that is stripped, once an entry has named it

	selector selector
	// archiveSize is the most that can be read of the archive.
	archiveSize uint64
}

func newTree(b *budget, opts *Options, linked map[uint64]bool) *tree {
	t := &tree{
		budget: b, stripTop: opts.StripTop, now: time.Unix(0, 0), buf: make([]byte, bufferSize),
		selector:    selector{Selection: opts.Contents, linked: linked, skipped: map[uint64]int64{}},
		archiveSize: math.MaxUint64,
	}
	t.mem = vfs.NewMemory(&vfs.MemoryOptions{Now: func() time.Time { return t.now }})
	t.dirs = map[string]time.Time{".": t.now}
	return t
}

func (t *tree) finish() (*vfs.FS, error) {
	for dir, modTime := range t.dirs {
		if err := t.mem.Chtimes(dir, modTime, modTime); err != nil {
			return nil, err
		}
	}
	skipped := t.selector.skipped
	t.dirs, t.buf, t.selector = nil, nil, selector{} // the clock keeps t alive
	if err := t.budget.check(&t.budget.entries, 0); err != nil {
		return nil, err
	}
	if len(skipped) > 0 {
		return sizeonly.View(t.mem, skipped, ErrSkipped).(*vfs.FS), nil
	}
	return vfs.ReadOnly(t.mem), nil
}

// An entry's names take memory by their length, and time by their depth.
const (
	// bytesPerEntry of a name take about as much memory as the entry's inode.
	bytesPerEntry = 128
	// levelsPerEntry directories take about as long to walk as an entry to make.
	levelsPerEntry = 24
)

// weight is what an entry counts for towards MaxArchiveEntries: 1 as a rule.
func weight(name, target string) uint64 {
	depth := strings.Count(name, "/") + strings.Count(target, "/")
	return uint64(1 + (len(name)+len(target))/bytesPerEntry + depth/levelsPerEntry)
}

func (t *tree) count(name, target string) error {
	return t.budget.charge(&t.budget.entries, weight(name, target))
}

// clean turns a name in the archive into one in the tree.
func (t *tree) clean(raw string, windows bool) (string, error) {
	switch {
	case raw == "":
		return "", refusal("is empty")
	case raw[0] == '/', windows && len(raw) > 2 && raw[1:3] == ":/":
		return "", refusal("is absolute")
	case strings.Contains(raw, "\x00"):
		return "", refusal("holds a NUL byte")
	}
	// A copy, also because raw may be a slice of a large header.
	var name strings.Builder
	name.Grow(len(raw))
	strip := t.stripTop
	for elem := range strings.SplitSeq(raw, "/") {
		switch {
		case elem == "" || elem == ".":
		case elem == "..":
			return "", refusal(`has a ".." segment, which could climb out of the archive`)
		case strip && t.top == "":
			t.top, strip = strings.Clone(elem), false
		case strip && elem != t.top:
			return "", refusal(fmt.Sprintf("is outside the top directory %.256q", t.top))
		case strip:
			strip = false
		default:
			name.WriteByte('/')
			name.WriteString(elem)
		}
	}
	if name.Len() == 0 {
		return ".", nil
	}
	return name.String()[1:], nil
}

// A refusal is what is wrong with a name, as the end of a sentence.
type refusal string

func (r refusal) Error() string { return string(r) }
func (refusal) Unwrap() error   { return fs.ErrInvalid }

func (t *tree) add(e *entry) error {
	if err := t.count(e.name, e.target); err != nil {
		return err
	}
	if e.name == "/" && e.mode.IsDir() { // the root, as in the zips of Dropbox
		e.name = "."
	}
	name, err := t.clean(e.name, e.windows)
	switch {
	case err != nil:
		return fmt.Errorf("its name %w", err)
	case name == "." && !e.mode.IsDir() && t.stripTop:
		return refusal("it is a file where the top directory should be")
	case name == "." && !e.mode.IsDir():
		return refusal("it is a file where the root should be")
	}
	t.now = e.modTime
	if err := t.makeParents(name); err != nil {
		return err
	}
	switch {
	case e.hardLink:
		t.selector.sawLink(name, "")
		return t.link(name, e.target)
	case e.mode.IsDir():
		err = t.mkdir(name, e.mode)
	case e.mode&fs.ModeSymlink != 0 && e.target == "":
		err = refusal("it is a link with no target")
	case e.mode&fs.ModeSymlink != 0:
		t.selector.sawLink(name, e.target)
		err = t.replace(name, func() error { return t.mem.Symlink(e.target, name) })
	default:
		err = t.write(name, e)
	}
	if err != nil || e.uid == -1 && e.gid == -1 {
		return err
	}
	return t.mem.Lchown(name, e.uid, e.gid)
}

func parent(name string) string {
	if i := strings.LastIndexByte(name, '/'); i >= 0 {
		return name[:i]
	}
	return "."
}

func (t *tree) isDir(name string) bool {
	_, ok := t.dirs[name]
	return ok
}

// makeParents implies the directories above name. They get the time of the
// entry that first needed them.
func (t *tree) makeParents(name string) error {
	var missing []string
	for dir := parent(name); !t.isDir(dir); dir = parent(dir) {
		if err := t.count(dir, ""); err != nil {
			return err
		}
		missing = append(missing, dir)
	}
	for i := len(missing) - 1; i >= 0; i-- {
		dir := missing[i]
		err := t.mem.Mkdir(dir, 0o755)
		if errors.Is(err, fs.ErrExist) {
			kind := "file"
			if _, err := t.mem.ReadLink(dir); err == nil {
				kind = "link"
			}
			err = refusal(fmt.Sprintf("its name goes through the %s %.256q", kind, dir))
		}
		if err != nil {
			return err
		}
		t.dirs[dir] = t.now
	}
	return nil
}

// replace calls create, after removing what an earlier entry put at name. So
// a link there is not written through, and other hard links keep their file.
func (t *tree) replace(name string, create func() error) error {
	err := create()
	if !errors.Is(err, fs.ErrExist) {
		return err
	}
	if err := t.mem.Remove(name); vfs.Code(err) == "ENOTEMPTY" {
		return refusal("it would replace a directory that is not empty")
	} else if err != nil {
		return err
	}
	delete(t.dirs, name)
	return create()
}

func (t *tree) mkdir(name string, mode fs.FileMode) (err error) {
	if t.isDir(name) {
		err = t.mem.Chmod(name, mode)
	} else {
		err = t.replace(name, func() error { return t.mem.Mkdir(name, mode) })
	}
	t.dirs[name] = t.now
	return err
}

func (t *tree) link(name, rawTarget string) error {
	target, err := t.clean(rawTarget, false)
	if err == nil && t.isDir(target) {
		err = refusal("is a directory")
	} else if err == nil && !t.exists(target) {
		err = refusal("is no earlier entry")
	}
	switch {
	case err != nil:
		return fmt.Errorf("its hard link's target %.256q %w", rawTarget, err)
	case target == name: // tar writes this for a file that it was given twice
		return nil
	}
	return t.replace(name, func() error { return t.mem.Link(target, name) })
}

func (t *tree) exists(name string) bool {
	if !t.isDir(parent(name)) {
		return false
	}
	_, err := t.mem.Lstat(name)
	return err == nil
}

func (t *tree) write(name string, e *entry) error {
	var f vfs.File
	err := t.replace(name, func() (err error) {
		f, err = t.mem.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, e.mode)
		return err
	})
	if err != nil {
		return err
	}
	if e.contents != nil {
		err = t.fill(name, f, e)
	}
	return errors.Join(err, f.Close())
}

// fill reads an entry's contents, into f unless they are skipped. Both decoders
// fail if there is more or less than the header says.
func (t *tree) fill(name string, f vfs.File, e *entry) error {
	b, size := t.budget, int64(min(e.size, math.MaxInt64))
	skip, err := t.selector.skips(name, f, size)
	switch {
	case err != nil:
	case skip: // refused unread if not even the whole archive could pay for it
		err = b.check(&b.bytes, e.size-b.waivable(e.size, t.archiveSize))
	default:
		// With its size set first, the file is allocated once and never copied.
		if err = b.charge(&b.bytes, e.size); err == nil {
			err = f.Truncate(size)
		}
	}
	for err == nil {
		n, readErr := e.contents.Read(t.buf)
		if skip {
			err = b.skip(uint64(n))
		} else {
			_, err = f.Write(t.buf[:n])
		}
		if err == nil && readErr == io.EOF {
			break
		} else if err == nil && readErr != nil {
			err = corrupt(e.format, readErr)
		}
	}
	return err
}
