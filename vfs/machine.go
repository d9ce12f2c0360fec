package vfs

import (
	"errors"
	"io/fs"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"syscall"

	"github.com/tameglob/tameglob/internal/winpath"
)

// A Machine is all that the process can reach on the real machine, as a file
// system with a working directory. It confines nothing: for that, use [Host].
//
// On Unix it is the Host of "/". On Windows its root is that of the volume which
// the working directory is on. Any other drive or share joins it when
// [Machine.FromSystem] meets it, under a name that no listing shows, such as "D:".
type Machine struct {
	FS
	dir     string
	host    *HostFS  // the root
	volumes *volumes // nil but on Windows
}

// OpenMachine returns the machine as it is seen from dir, which is read as package
// os would. "" is the process's working directory. Close it after use.
func OpenMachine(dir string) (*Machine, error) {
	path, err := workingPath(dir)
	if err != nil {
		return nil, pathError("open", dir, err)
	}
	volume := filepath.VolumeName(path)
	m := new(Machine)
	if m.dir, err = Clean("", filepath.ToSlash(path[len(volume):])); err != nil {
		return nil, pathError("open", dir, err)
	}
	if m.host, err = Host(volume + string(filepath.Separator)); err != nil {
		return nil, err
	}
	if m.FS = m.host.FS; runtime.GOOS == "windows" {
		if err := m.addVolumes(filepath.ToSlash(volume), Host, filepath.Abs); err != nil {
			return nil, errors.Join(pathError("open", dir, err), m.Close())
		}
		m.reader = &volumeReader{layer: m.inner, machine: m}
	}
	return m, nil
}

// workingPath is physical for a directory to work in.
func workingPath(dir string) (path string, err error) {
	switch {
	case runtime.GOOS == "windows": // which applies .. to the text
		path, err = filepath.Abs(dir)
	case filepath.IsAbs(dir):
		path = dir
	default:
		// os.Getwd would return $PWD, links and all.
		if path, err = syscall.Getwd(); dir == "" {
			return path, err
		}
		path += "/" + dir
	}
	if err != nil {
		return "", err
	}
	return physical(path)
}

// Dir returns the real name of the working directory, for Options.Dir.
func (m *Machine) Dir() string {
	if m == nil {
		return ""
	}
	return m.dir
}

// FromSystem turns a path in the system's spelling into the one that is typed
// for the same file in m, which [Clean] and [Locate] take. On Unix the two are the
// same. On Windows, in the directory C:\w:
//
//	..\a  ../a     C:\a  /a       D:\a            /D:/a
//	\a    /a       C:a   /w/a     \\host\share\a  /host:share/a
//
// Unlike [FromHostPath] it looks at no file, except that it opens a new volume. One
// that cannot be opened is no error here; the paths on it fail when they are used.
func (m *Machine) FromSystem(path string) (string, error) {
	if m == nil || m.volumes == nil {
		return path, nil
	}
	typed, err := m.volumes.translate(strings.ReplaceAll(path, `\`, "/"))
	if err != nil {
		return "", &fs.PathError{Op: "open", Path: path, Err: invalid(err.Error())}
	}
	return typed, nil
}

// ToSystem returns the absolute path, in the system's spelling, of a name in m.
// Unlike [HostPath] it looks at no file, and leaves links as they are.
func (m *Machine) ToSystem(name string) string {
	volume := ""
	if m != nil && m.volumes != nil {
		volume, name = m.volumes.volumeOf(name)
	}
	if name == "." {
		name = ""
	}
	return filepath.FromSlash(volume + "/" + name)
}

// Close releases the machine's directories, as [HostFS.Close] does.
func (m *Machine) Close() error {
	if m == nil {
		return nil
	}
	if direct, ok := m.reader.(*volumeReader); ok {
		direct.closed.Store(true)
	}
	err := m.host.Close()
	if v := m.volumes; v != nil {
		v.mu.Lock()
		defer v.mu.Unlock()
		for _, host := range v.hosts {
			err = errors.Join(err, host.Close())
		}
		v.open = func(string) (*HostFS, error) { return nil, fs.ErrClosed }
	}
	return err
}

// volumes are the drives and shares of a Machine on Windows. They are spelled as
// winpath.CutVolume gives them.
type volumes struct {
	root  string // the one that is the root
	work  string // the working directory in it
	table *mountTable
	abs   func(path string) (string, error) // filepath.Abs

	mu      sync.Mutex
	open    func(dir string) (*HostFS, error) // Host
	mounted map[string]string                 // the others, by their mount points
	hosts   []*HostFS
}

// addVolumes lets a machine whose root is that of a volume take in others.
func (m *Machine) addVolumes(root string, open func(string) (*HostFS, error), abs func(string) (string, error)) error {
	root, _, err := winpath.CutVolume(root)
	if err != nil {
		return err
	}
	mounts := NewMounts(m.host)
	m.FS = mounts.FS
	m.volumes = &volumes{root: root, work: m.dir, table: mounts.table, abs: abs, open: open, mounted: map[string]string{}}
	m.host.root.volumes = m.volumes
	return nil
}

// volumeOf returns the volume that a name is on, and its name there.
func (v *volumes) volumeOf(name string) (volume, below string) {
	v.mu.Lock()
	defer v.mu.Unlock()
	if at, _, _ := strings.Cut(name, "/"); v.mounted[at] != "" {
		return v.mounted[at], relative(name, at)
	}
	return v.root, name
}

// translate is FromSystem for a path with slashes.
func (v *volumes) translate(path string) (string, error) {
	volume, rest, err := winpath.CutVolume(path)
	if err != nil || volume == "" {
		return path, err
	}
	if len(path)-len(rest) == len("C:") && !strings.HasPrefix(rest, "/") { // each drive has a working directory
		work := "/" + v.work
		if volume != v.root {
			if work, err = v.abs(volume); err != nil {
				return "", err
			}
			work = strings.ReplaceAll(work[len(volume):], `\`, "/")
		}
		if work = strings.TrimSuffix(strings.TrimSuffix(work, "/."), "/"); rest != "" {
			work += "/"
		}
		rest = work + rest
	}
	rest = "/" + strings.TrimPrefix(winpath.StopAtRoot(rest, 0), "/")
	if volume == v.root {
		return rest, nil
	}
	at, err := v.mount(volume)
	return "/" + at + rest, err
}

// mount returns the mount point of a volume, and mounts it if it is new. The name
// has a colon, so it covers no file.
func (v *volumes) mount(volume string) (string, error) {
	at := strings.ReplaceAll(strings.TrimPrefix(volume, "//"), "/", ":")
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.mounted[at] != "" {
		return at, nil
	}
	err := v.table.edit(at, func(node *mountNode) error {
		host, err := v.open(strings.ReplaceAll(volume+"/", "/", `\`))
		if node.fsys, node.unlisted = layerOf(host), true; err != nil {
			node.fsys = unset{cause(err)}
		} else {
			host.root.volumes, v.hosts = v, append(v.hosts, host)
		}
		return nil
	})
	if err == nil {
		v.mounted[at] = volume
	}
	return at, err
}
