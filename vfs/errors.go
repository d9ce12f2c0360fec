package vfs

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"syscall"

	"github.com/tameglob/tameglob/internal/fsnorm"
	"github.com/tameglob/tameglob/vfs/internal/backend"
)

var (
	errNotDir  error = syscall.ENOTDIR
	errInvalid       = backend.ErrInvalid
	errClosed        = backend.ErrClosed
)

var codes = map[syscall.Errno]string{
	syscall.EACCES: "EACCES", syscall.EAGAIN: "EAGAIN", syscall.EBADF: "EBADF",
	syscall.EBUSY: "EBUSY", syscall.EDQUOT: "EDQUOT", syscall.EEXIST: "EEXIST",
	syscall.EFBIG: "EFBIG", syscall.EINTR: "EINTR", syscall.EINVAL: "EINVAL",
	syscall.EIO: "EIO", syscall.EISDIR: "EISDIR", syscall.ELOOP: "ELOOP",
	syscall.EMFILE: "EMFILE", syscall.EMLINK: "EMLINK", syscall.ENAMETOOLONG: "ENAMETOOLONG",
	syscall.ENFILE: "ENFILE", syscall.ENODEV: "ENODEV", syscall.ENOENT: "ENOENT",
	syscall.ENOMEM: "ENOMEM", syscall.ENOSPC: "ENOSPC", syscall.ENOSYS: "ENOSYS",
	syscall.ENOTDIR: "ENOTDIR", syscall.ENOTEMPTY: "ENOTEMPTY", syscall.ENXIO: "ENXIO",
	syscall.EPERM: "EPERM", syscall.EPIPE: "EPIPE", syscall.EROFS: "EROFS",
	syscall.ESPIPE: "ESPIPE", syscall.ESTALE: "ESTALE", syscall.ETIMEDOUT: "ETIMEDOUT",
	syscall.EXDEV: "EXDEV",
}

var sentinelCodes = []struct {
	err  error
	code string
}{
	{fs.ErrNotExist, "ENOENT"},
	{fs.ErrExist, "EEXIST"},
	{fs.ErrPermission, "EACCES"},
	{fs.ErrInvalid, "EINVAL"},
	{fs.ErrClosed, "EBADF"},
	{errors.ErrUnsupported, "ENOSYS"},
	{context.Canceled, "ECANCELED"},
	{context.DeadlineExceeded, "ETIMEDOUT"},
	{os.ErrDeadlineExceeded, "ETIMEDOUT"},
}

// Code returns the POSIX name of an error, such as "ENOENT". It knows the
// errors of this package, of io/fs and of package os on each platform. Any
// other error is "EIO", and nil is "".
//
// A back end reports a code by wrapping the constant of that name in package
// syscall, which has them all on Unix, Windows and WASI.
func Code(err error) string {
	if err == nil {
		return ""
	}
	if errno, ok := errors.AsType[syscall.Errno](fsnorm.Err(err)); ok {
		if code, ok := codes[posixErrno(errno)]; ok {
			return code
		}
	}
	for _, s := range sentinelCodes {
		if errors.Is(err, s.err) {
			return s.code
		}
	}
	return "EIO"
}

func notExist(err error) bool { return Code(err) == "ENOENT" }

// absent reports whether err says that nothing has the name.
func absent(err error) bool {
	code := Code(err)
	return code == "ENOENT" || code == "ENOTDIR"
}

// cause strips the paths off an error, since they are those of a lower layer.
func cause(err error) error {
	err = fsnorm.Err(err)
	for {
		switch e := err.(type) { //nolint:errorlint // only the outermost layers are stripped
		case *fs.PathError:
			err = e.Err
		case *os.LinkError:
			err = e.Err
		case *linkError:
			return syscall.ELOOP
		case syscall.Errno:
			return posixErrno(e)
		default:
			return err
		}
	}
}

// pathError reports err under the caller's own name for the file.
func pathError(op, name string, err error) error {
	if err == nil {
		return nil
	}
	return &fs.PathError{Op: op, Path: name, Err: cause(err)}
}
