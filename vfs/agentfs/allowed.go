package agentfs

import (
	"syscall"

	"github.com/tameglob/tameglob/vfs"
)

// Allowed answers [vfs.Allowed]. Modes are not enforced, so all that it adds is
// that CanWrite is EROFS in a database that can only be read.
func (f *FS) Allowed(name string, access vfs.Access) error {
	err := f.look("access", name, func(t *tx) error {
		p, err := t.find(name, true)
		switch {
		case err != nil || p.node.is(typeDir):
			return err
		case access&vfs.CanList != 0:
			return syscall.ENOTDIR
		case access&vfs.CanExecute != 0 && p.node.fileMode()&0o111 == 0:
			return syscall.EACCES
		}
		return nil
	})
	if err != nil || access&vfs.CanWrite == 0 {
		return err
	}
	// Only a statement that writes finds out, even if it touches no row.
	return f.change("access", name, func(t *tx) error { return t.exec(`DELETE FROM fs_inode WHERE 0`) })
}
