// Package s3fs reads a bucket of S3, or of a compatible store, as a read-only
// file system.
//
// Requests cost time and money, so a walk makes few: the literal start of a
// name goes into the request, many small directories are read in one flat
// listing, which jumps over what cannot match, and sizes and times come with
// the names.
//
// A slash in a key separates directories, and a key that ends in one is a
// directory. A directory hides a key of the same name. Keys that are no path,
// such as "a//b" and "a/../b", are skipped; see [Options].
//
// Only a missing key is [fs.ErrNotExist], and only a refusal below a root that
// can be listed is [fs.ErrPermission]. Walks pass over those two. A missing
// bucket, bad credentials and a refused root match neither, so they never read
// as "no matches". The SDK's own error can be had with [errors.As].
package s3fs

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"strings"
	"sync/atomic"
	"syscall"
	"unicode/utf8"

	"github.com/aws/aws-sdk-go-v2/service/s3"

	"github.com/tameglob/tameglob/vfs"
	"github.com/tameglob/tameglob/vfs/internal/backend"
	"github.com/tameglob/tameglob/vfs/internal/listing"
)

// Client is the part of [*s3.Client] that an [FS] calls. Retries, time-outs and
// credentials are the client's business.
type Client interface {
	ListObjectsV2(context.Context, *s3.ListObjectsV2Input, ...func(*s3.Options)) (*s3.ListObjectsV2Output, error)
	GetObject(context.Context, *s3.GetObjectInput, ...func(*s3.Options)) (*s3.GetObjectOutput, error)
}

// Options adjust an [FS]. A nil *Options is the default.
type Options struct {
	// Prefix is the directory of the bucket that becomes the root, such as
	// "logs/2026". One slash at its end is optional. The default is the whole
	// bucket.
	Prefix string
	// OnSkip hears of each key, or common prefix of keys, that a listing leaves
	// out because it is no path: one with an empty, "." or ".." segment, a NUL,
	// bytes that are not UTF-8, or more than 1,024 bytes. It gets the whole key,
	// each time that it is listed, and may be called from several goroutines.
	OnSkip func(key string)
	// OnHidden hears of each key that a listing or a lookup leaves out because a
	// directory has its name, as "a" beside "a/b". It is called as OnSkip is.
	OnHidden func(key string)
	// RequesterPays agrees to pay for the requests, without which a
	// requester-pays bucket refuses them.
	RequesterPays bool
}

// FS is a directory of a bucket. It remembers nothing but the bucket's region,
// and is safe for concurrent use. Files have mode 0644. Directories have mode
// 0755 and the Unix epoch as their time, since the store records neither.
type FS struct {
	ctx    context.Context
	client Client
	bucket string
	root   string // empty, or ending in a slash
	opts   Options
	// region is where the store last said that the bucket is, or nil for the
	// client's own region. The views of WithContext share it.
	region *atomic.Pointer[string]
}

var (
	_ vfs.ListFS    = (*FS)(nil)
	_ vfs.ContextFS = (*FS)(nil)
	_ fs.ReadDirFS  = (*FS)(nil)
	_ fs.ReadFileFS = (*FS)(nil)
	_ fs.StatFS     = (*FS)(nil)
	_ fs.ReadLinkFS = (*FS)(nil)
)

// maxKeyBytes is S3's limit on a key.
const maxKeyBytes = 1024

// New returns the file system in a bucket. It sends no request, so a missing
// bucket is an error of the first call that does.
func New(client Client, bucket string, opts *Options) (*FS, error) {
	if opts == nil {
		opts = &Options{}
	}
	f := &FS{ctx: context.Background(), client: client, bucket: bucket, opts: *opts, region: new(atomic.Pointer[string])}
	if dir := strings.TrimSuffix(opts.Prefix, "/"); dir != "" {
		f.root = dir + "/"
	}
	switch {
	case client == nil:
		return nil, errors.New("s3fs: the client is nil")
	case bucket == "":
		return nil, errors.New("s3fs: the bucket's name is empty")
	case !storable(f.root):
		return nil, fmt.Errorf("s3fs: no key can start with %q: keys are UTF-8 of at most %d bytes", f.root, maxKeyBytes)
	case f.root != "" && (f.root == "./" || !fs.ValidPath(f.root[:len(f.root)-1])):
		return nil, fmt.Errorf(`s3fs: the prefix %q has an empty, "." or ".." segment`, opts.Prefix)
	}
	return f, nil
}

// WithContext returns a view whose requests end when ctx does.
func (f *FS) WithContext(ctx context.Context) fs.FS {
	view := *f
	view.ctx = ctx
	return &view
}

func storable(key string) bool {
	return len(key) <= maxKeyBytes && utf8.ValidString(key) && !strings.Contains(key, "\x00")
}

// key returns the key of a name. One that the store cannot hold is missing
// without a request, which would be answered with another error.
func (f *FS) key(op, name string) (string, error) {
	switch {
	case f.client == nil, !vfs.ValidName(name): // a zero FS has no client
		return "", &fs.PathError{Op: op, Path: name, Err: backend.ErrInvalid}
	case name == ".":
		return f.root, nil
	case !storable(f.root + name):
		return "", &fs.PathError{Op: op, Path: name, Err: syscall.ENOENT}
	}
	return f.root + name, nil
}

// tell calls one of the options' functions, if it is set.
func tell(hear func(key string), key string) {
	if hear != nil {
		hear(key)
	}
}

// Open opens a file or a directory, at the cost of a [FS.Stat]. A file is an
// [io.Seeker] and an [io.ReaderAt]. Its contents are fetched as they are read,
// and reading fails if the object has been replaced since.
func (f *FS) Open(name string) (fs.File, error) {
	info, err := f.stat("open", name)
	if err != nil {
		return nil, err
	}
	if info.IsDir() {
		return &backend.Dir{FS: f, Name: name, Info: info}, nil
	}
	return &file{fsys: f, name: name, info: info}, nil
}

// ReadFile returns a file's contents.
func (f *FS) ReadFile(name string) ([]byte, error) {
	r, err := f.Open(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = r.Close() }() // only read from

	// The buffer grows with what arrives, whatever size the listing claimed.
	var data bytes.Buffer
	if _, err := data.ReadFrom(r); err != nil {
		return nil, err
	}
	return data.Bytes(), nil
}

// ReadDir returns a directory's entries, sorted by name.
func (f *FS) ReadDir(name string) ([]fs.DirEntry, error) {
	entries, err := listing.ReadDir(f, name)
	if errors.Is(err, fs.ErrNotExist) {
		err = f.whyNoDir(name, err)
	}
	return entries, err
}

// whyNoDir tells a file from a missing directory, which a listing cannot.
func (f *FS) whyNoDir(name string, listErr error) error {
	info, err := f.stat("readdir", name)
	switch {
	case err != nil:
		return err
	case info.IsDir(): // it has just appeared
		return listErr
	}
	return &fs.PathError{Op: "readdir", Path: name, Err: syscall.ENOTDIR}
}
