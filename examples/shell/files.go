package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"syscall"

	"mvdan.cc/sh/v3/interp"
	"mvdan.cc/sh/v3/syntax"

	"github.com/tameglob/tameglob/vfs"
)

const devNull = "dev/null"

// locate returns the name in the sandbox of a path that the script gave.
func (sh *shell) locate(ctx context.Context, path string, followLast bool) (string, error) {
	if path == "" {
		return "", &fs.PathError{Op: "open", Path: path, Err: syscall.ENOENT}
	}
	return vfs.Locate(sh.fsys, interp.HandlerCtx(ctx).Dir, path, followLast)
}

// open opens a file for a redirection, for source, or for a command.
func (sh *shell) open(ctx context.Context, path string, flag int, perm fs.FileMode) (io.ReadWriteCloser, error) {
	if strings.HasPrefix(path, mark) {
		return sh.serve(ctx, parseRequest(ctx, path)), nil
	}
	if script, ok := strings.CutPrefix(path, sourcePrefix); ok {
		text, err := sh.readAll(ctx, script)
		return readOnly{strings.NewReader(sh.rewriteText(text))}, err
	}
	if pipe, ok := sh.pipes.LoadAndDelete(path); ok {
		return pipe.(io.ReadWriteCloser), nil
	}
	hc := interp.HandlerCtx(ctx)
	switch path {
	case "/dev/stdin":
		return readOnly{stdin(hc)}, nil
	case "/dev/stdout":
		return writeOnly{hc.Stdout}, nil
	case "/dev/stderr":
		return writeOnly{hc.Stderr}, nil
	}
	name, err := sh.locate(ctx, path, true)
	if name == devNull {
		return writeOnly{io.Discard}, nil
	}
	var file vfs.File
	if err == nil {
		file, err = sh.fsys.OpenFile(name, flag, perm)
	}
	if err != nil {
		// Any other type of error would end the script.
		return nil, &fs.PathError{Op: "open", Path: path, Err: cause(err)}
	}
	return file, nil
}

// readAll returns the text of a file, or for "-" of standard input.
func (sh *shell) readAll(ctx context.Context, path string) (string, error) {
	var text strings.Builder
	err := sh.withInput(ctx, path, func(r io.Reader) error {
		n, err := io.Copy(&text, io.LimitReader(r, maxWritten+1))
		if n > maxWritten {
			return syscall.EFBIG
		}
		return err
	})
	if err != nil {
		return "", &fs.PathError{Op: "read", Path: path, Err: cause(err)}
	}
	return text.String(), nil
}

// withInput calls use with an open file, or for "-" with standard input.
func (sh *shell) withInput(ctx context.Context, path string, use func(io.Reader) error) error {
	if path == "-" {
		path = "/dev/stdin"
	}
	file, err := sh.open(ctx, path, os.O_RDONLY, 0)
	if err != nil {
		return err
	}
	return errors.Join(use(file), file.Close())
}

func stdin(hc interp.HandlerContext) io.Reader {
	if hc.Stdin == nil {
		return strings.NewReader("")
	}
	return hc.Stdin
}

// cause returns an error without the path in it, which is the sandbox's name for
// the file and not the script's.
func cause(err error) error {
	if failed, ok := errors.AsType[*fs.PathError](err); ok {
		return failed.Err
	}
	return err
}

// stat serves cd and the tests of files.
func (sh *shell) stat(ctx context.Context, path string, follow bool) (fs.FileInfo, error) {
	name, err := sh.locate(ctx, path, follow)
	if err != nil {
		return nil, err
	}
	info, err := sh.fsys.Lstat(name)
	if err != nil {
		return nil, err
	}
	return systemInfo{info}, nil
}

// isFileTest reports whether an operator of test, such as -f, takes a path.
func isFileTest(operator string) bool {
	return len(operator) == 2 && operator[0] == '-' && strings.Contains("bcdefghkprsuwxGLNOS", operator[1:])
}

// comparesFiles reports whether an operator of test stands between two paths.
func comparesFiles(operator string) bool { return operator == "-nt" || operator == "-ot" }

// exactPath prepares a path for a test. The interpreter cleans it as text before
// stat sees it, which would make "link/../x" another file and "file/" a good path.
func (sh *shell) exactPath(ctx context.Context, path string) string {
	if !strings.Contains(path+"/", "/../") && !strings.HasPrefix(path, "../") && !strings.HasSuffix(strings.TrimSuffix(path, "."), "/") {
		return path
	}
	name, err := sh.locate(ctx, path, false)
	if err != nil {
		return "" // which no file has
	}
	return "/" + name
}

// systemInfo looks like what package os returns, which test -O takes for granted.
type systemInfo struct{ fs.FileInfo }

func (systemInfo) Sys() any {
	return &syscall.Stat_t{Uid: uint32(os.Getuid()), Gid: uint32(os.Getgid())}
}

// access serves test -r, -w and -x.
func (sh *shell) access(ctx context.Context, path string, mode interp.AccessMode) error {
	name, err := sh.locate(ctx, path, true)
	if err != nil {
		return err
	}
	return vfs.Allowed(sh.fsys, name, map[interp.AccessMode]vfs.Access{
		interp.AccessRead: vfs.CanRead, interp.AccessWrite: vfs.CanWrite, interp.AccessExec: vfs.CanExecute,
	}[mode])
}

// refuseListing stands in the way of the interpreter's own pathname expansion,
// which would read the host. After rewriting no word gets there.
func refuseListing(context.Context, string) ([]fs.DirEntry, error) { return nil, errors.ErrUnsupported }

// substituteProcess serves <(...) and >(...) from memory. By default the
// interpreter would make a FIFO on the disk.
func (sh *shell) substituteProcess(_ context.Context, op syntax.ProcOperator) (*interp.ProcSubstFile, error) {
	r, w := io.Pipe()
	var near, far io.ReadWriteCloser = pipeEnd{writeOnly{w}, w}, pipeEnd{readOnly{r}, r}
	if op == syntax.CmdOut {
		near, far = far, near
	}
	path := fmt.Sprint("/dev/fd/", sh.lastPipe.Add(1))
	sh.pipes.Store(path, far)
	return &interp.ProcSubstFile{Path: path, OpenSubshell: func(statement context.Context) (io.ReadWriteCloser, error) {
		context.AfterFunc(statement, func() {
			if _, unopened := sh.pipes.LoadAndDelete(path); unopened {
				_ = far.Close() // closing a pipe cannot fail
			}
		})
		return near, nil
	}}, nil
}

// The interpreter wants every file to have all three methods.
type (
	readOnly  struct{ io.Reader }
	writeOnly struct{ io.Writer }
	pipeEnd   struct {
		io.ReadWriter
		io.Closer
	}
)

func (readOnly) Write([]byte) (int, error) { return 0, syscall.EBADF }
func (readOnly) Close() error              { return nil }
func (writeOnly) Read([]byte) (int, error) { return 0, io.EOF }
func (writeOnly) Close() error             { return nil }
