package s3fs

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"

	"github.com/aws/aws-sdk-go-v2/aws"
	awsmiddleware "github.com/aws/aws-sdk-go-v2/aws/middleware"
	"github.com/aws/aws-sdk-go-v2/service/s3"
	smithyhttp "github.com/aws/smithy-go/transport/http"

	"github.com/tameglob/tameglob/vfs/internal/backend"
)

// A file is an open object. Reads in sequence share one request.
type file struct {
	fsys    *FS
	name    string
	info    *info
	closed  atomic.Bool
	gzipped atomic.Bool // its stored bytes come only if a request accepts gzip

	mu     sync.Mutex
	offset int64
	body   io.ReadCloser // continues at offset, or nil
}

func (f *file) Stat() (fs.FileInfo, error) { return f.info, nil }

func (f *file) fail(op string, err error) error {
	return &fs.PathError{Op: op, Path: f.name, Err: err}
}

// fetch requests the bytes from start up to end.
func (f *file) fetch(start, end int64) (io.ReadCloser, error) {
	out, err := f.getStored(start, end)
	switch {
	case err == nil:
	case errorCode(err) == "NoSuchKey":
		return nil, syscall.ENOENT
	case refused(err):
		return nil, syscall.EACCES
	default:
		return nil, f.fsys.failure(err)
	}
	etag := strings.Trim(aws.ToString(out.ETag), `"`)
	switch {
	case storedGzipped(out) && out.ContentEncoding == nil:
		err = errors.New("the server decompressed the object, so its bytes are not those that were listed")
	case f.partial(start, end) && !strings.HasPrefix(aws.ToString(out.ContentRange), fmt.Sprintf("bytes %d-", start)):
		err = errors.New("the server ignored the range that was asked for")
	case etag != "" && f.info.etag != "" && etag != strings.Trim(f.info.etag, `"`),
		out.ContentLength != nil && *out.ContentLength != end-start:
		err = errors.New("the object changed after it was opened") // and the server ignored If-Match
	default:
		return out.Body, nil
	}
	_ = out.Body.Close() // nothing was read
	return nil, f.fsys.failure(err)
}

func (f *file) partial(start, end int64) bool { return start > 0 || end < f.info.size }

// getStored asks for the bytes as they are stored, whose number the listing gave.
//
// Google's store decompresses an object that has "Content-Encoding: gzip", and
// ignores the range, unless the request accepts gzip. Other servers may compress
// when it does. So gzip is accepted only after an answer that looks decompressed:
// one with no encoding, and without the length that was asked for.
func (f *file) getStored(start, end int64) (*s3.GetObjectOutput, error) {
	if f.gzipped.Load() {
		return f.get(start, end, asGzip)
	}
	fits := func(out *s3.GetObjectOutput) bool { return aws.ToInt64(out.ContentLength) == end-start }
	plain, err := f.get(start, end, asStored)
	if err != nil || plain.ContentEncoding != nil || fits(plain) && !storedGzipped(plain) {
		return plain, err
	}
	again, err := f.get(start, end, asGzip)
	if err == nil && (aws.ToString(again.ContentEncoding) != "gzip" || !fits(again) && !storedGzipped(again)) {
		_ = again.Body.Close() // nothing was read
		return plain, nil
	}
	_ = plain.Body.Close() // nothing was read
	f.gzipped.Store(err == nil)
	return again, err
}

func (f *file) get(start, end int64, encoding string) (*s3.GetObjectOutput, error) {
	in := &s3.GetObjectInput{Bucket: &f.fsys.bucket, Key: aws.String(f.fsys.root + f.name), RequestPayer: f.fsys.payer()}
	if f.info.etag != "" {
		in.IfMatch = &f.info.etag
	}
	if f.partial(start, end) {
		in.Range = aws.String(fmt.Sprintf("bytes=%d-%d", start, end-1))
	}
	return send(f.fsys, f.fsys.client.GetObject, in, encoding)
}

// storedGzipped reports whether Google's store says that it keeps the object
// compressed, however it was sent.
func storedGzipped(out *s3.GetObjectOutput) bool {
	raw, ok := awsmiddleware.GetRawResponse(out.ResultMetadata).(*smithyhttp.Response)
	return ok && raw.Header.Get("X-Goog-Stored-Content-Encoding") == "gzip"
}

// readFull fills p from a body. If that is the body's end it reads on to
// io.EOF, which is where the SDK verifies a checksum.
func (f *file) readFull(body io.Reader, p []byte, last bool) (int, error) {
	n := 0
	for n < len(p) {
		m, err := body.Read(p[n:])
		n += m
		switch {
		case err == io.EOF && n == len(p) && last:
			return n, nil
		case err == io.EOF:
			return n, f.fsys.failure(io.ErrUnexpectedEOF)
		case err != nil:
			return n, f.fsys.failure(err)
		}
	}
	if last {
		if extra, err := io.CopyN(io.Discard, body, 1); extra > 0 {
			return n, f.fsys.failure(errors.New("the object is longer than its listing says"))
		} else if err != io.EOF {
			return n, f.fsys.failure(err)
		}
	}
	return n, nil
}

func (f *file) Read(p []byte) (n int, err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	left := f.info.size - f.offset
	switch {
	case f.closed.Load():
		return 0, f.fail("read", backend.ErrClosed)
	case len(p) == 0:
		return 0, nil
	case left <= 0:
		return 0, io.EOF
	case f.body == nil:
		if f.body, err = f.fetch(f.offset, f.info.size); err != nil {
			return 0, f.fail("read", err)
		}
	}
	last := int64(len(p)) >= left
	if last {
		p = p[:left]
	}
	n, err = f.readFull(f.body, p, last)
	if err != nil {
		f.drop() // the next Read asks again
		return 0, f.fail("read", err)
	}
	f.offset += int64(n)
	return n, nil
}

func (f *file) ReadAt(p []byte, offset int64) (int, error) {
	switch {
	case f.closed.Load():
		return 0, f.fail("read", backend.ErrClosed)
	case offset < 0:
		return 0, f.fail("read", backend.ErrInvalid)
	case len(p) == 0:
		return 0, nil
	case offset >= f.info.size:
		return 0, io.EOF
	}
	want := min(int64(len(p)), f.info.size-offset)
	body, err := f.fetch(offset, offset+want)
	if err != nil {
		return 0, f.fail("read", err)
	}
	defer func() { _ = body.Close() }() // only read from
	n, err := f.readFull(body, p[:want], true)
	switch {
	case err != nil:
		return n, f.fail("read", err)
	case n < len(p):
		return n, io.EOF
	}
	return n, nil
}

func (f *file) Seek(offset int64, whence int) (int64, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.closed.Load() {
		return 0, f.fail("seek", backend.ErrClosed)
	}
	offset, err := backend.Seek(f.offset, f.info.size, offset, whence)
	if err != nil {
		return 0, f.fail("seek", err)
	}
	if offset != f.offset {
		f.drop()
	}
	f.offset = offset
	return offset, nil
}

func (f *file) Close() error {
	if f.closed.Swap(true) {
		return f.fail("close", backend.ErrClosed)
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	f.drop()
	return nil
}

func (f *file) drop() {
	if f.body != nil {
		_ = f.body.Close() // only read from
		f.body = nil
	}
}
