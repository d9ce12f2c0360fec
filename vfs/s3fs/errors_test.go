package s3fs_test

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/smithy-go"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/internal/test/s3test"
	"github.com/tameglob/tameglob/vfs"
	"github.com/tameglob/tameglob/vfs/s3fs"
)

// assertFatal checks that err names its cause and is none that a walk passes over.
func assertFatal(t *testing.T, err error, cause string) {
	t.Helper()
	assert.ErrorContains(t, err, cause)
	for _, skipped := range []error{fs.ErrNotExist, fs.ErrPermission, syscall.ENOENT, syscall.ENOTDIR, syscall.EACCES} {
		assert.NotErrorIs(t, err, skipped)
	}
	assert.NotErrorAs(t, err, new(syscall.Errno))
}

func assertAllFatal(t *testing.T, fsys fs.FS, cause string) {
	t.Helper()
	for _, name := range []string{".", "logs", "logs/x"} {
		_, err := fs.Stat(fsys, name)
		assertFatal(t, err, cause)
		_, err = fs.ReadDir(fsys, name)
		assertFatal(t, err, cause)
		_, err = list(fsys, name, vfs.ListHint{Prefix: "p", Deep: true})
		assertFatal(t, err, cause)
	}
}

func TestMissingBucket(t *testing.T) {
	fsys, err := s3fs.New(s3test.Start(t, nil).Client(), "tameglob-no-such-bucket", nil)
	require.NoError(t, err)
	assertAllFatal(t, fsys, "no such bucket")

	_, err = fsys.Stat("x")
	var api smithy.APIError
	require.ErrorAs(t, err, &api)
	assert.Equal(t, "NoSuchBucket", api.ErrorCode())
}

func TestWhollyRefused(t *testing.T) {
	server, fsys := start(t, named("logs/x"), nil)
	_, err := fsys.ReadDir(".") // that it once worked must not count
	require.NoError(t, err)
	for _, code := range []string{"AccessDenied", "InvalidAccessKeyId", "SignatureDoesNotMatch", "AllAccessDisabled"} {
		server.Intercept(func(w http.ResponseWriter, _ *http.Request, _ http.Handler) {
			s3test.Fail(w, http.StatusForbidden, code)
		})
		assertAllFatal(t, fsys, code)
	}
}

func TestMissingCredentialsFile(t *testing.T) {
	server := s3test.Start(t, nil)
	client := s3.New(server.Client().Options(), func(o *s3.Options) {
		o.Credentials = aws.CredentialsProviderFunc(func(context.Context) (aws.Credentials, error) {
			_, err := os.ReadFile(filepath.Join(t.TempDir(), "token"))
			return aws.Credentials{}, err
		})
	})
	fsys, err := s3fs.New(client, server.Bucket, nil)
	require.NoError(t, err)
	assertAllFatal(t, fsys, "token")
}

func deny(when func(r *http.Request, prefix string) bool) s3test.Interceptor {
	return func(w http.ResponseWriter, r *http.Request, store http.Handler) {
		if when(r, r.URL.Query().Get("prefix")) {
			s3test.Fail(w, http.StatusForbidden, "AccessDenied")
			return
		}
		store.ServeHTTP(w, r)
	}
}

func TestPartlyRefused(t *testing.T) {
	server, fsys := start(t, named("open/a", "open/b/c", "secret/x"), nil)

	server.Intercept(deny(func(_ *http.Request, prefix string) bool { return strings.HasPrefix(prefix, "secret/") }))
	_, err := list(fsys, "secret", vfs.ListHint{Deep: true})
	assert.ErrorIs(t, err, fs.ErrPermission)
	_, err = fsys.Stat("secret/x")
	assert.ErrorIs(t, err, fs.ErrPermission)

	// A policy that allows only plain listings of directories.
	server.Intercept(deny(func(r *http.Request, prefix string) bool {
		return !r.URL.Query().Has("delimiter") || prefix != "" && !strings.HasSuffix(prefix, "/")
	}))
	got, err := list(fsys, "open", vfs.ListHint{Prefix: "b", Deep: true})
	require.NoError(t, err)
	assert.Equal(t, []string{"a", "b/"}, got)
	info, err := fsys.Stat("open")
	require.NoError(t, err)
	assert.True(t, info.IsDir())

	server.Intercept(deny(func(r *http.Request, _ string) bool { return !r.URL.Query().Has("list-type") }))
	_, err = fsys.ReadFile("open/a")
	assert.ErrorIs(t, err, fs.ErrPermission)
}

func TestRefusedInMidListing(t *testing.T) {
	server, fsys := start(t, nil, nil)
	server.Intercept(func(w http.ResponseWriter, r *http.Request, store http.Handler) {
		if r.URL.Query().Has("continuation-token") {
			s3test.Fail(w, http.StatusForbidden, "AccessDenied")
			return
		}
		model{objects: named("d/a", "d/b"), pageSize: 1}.serve(w, r, store)
	})
	_, err := fsys.ReadDir("d")
	assertFatal(t, err, "access denied")
}

func TestRetriedThenReported(t *testing.T) {
	server, fsys := start(t, named("d/x"), nil)
	for status, code := range map[int]string{503: "SlowDown", 500: "InternalError"} {
		var failures atomic.Int64
		server.Intercept(func(w http.ResponseWriter, r *http.Request, store http.Handler) {
			if failures.Add(-1) >= 0 {
				s3test.Fail(w, status, code)
				return
			}
			store.ServeHTTP(w, r)
		})
		failures.Store(2)
		got, err := list(fsys, "d", vfs.ListHint{})
		require.NoError(t, err)
		assert.Equal(t, []string{"x"}, got)
		assert.Equal(t, 3, server.Requests())

		failures.Store(100)
		_, err = list(fsys, "d", vfs.ListHint{})
		assertFatal(t, err, code)
		assert.Equal(t, 3, server.Requests())
	}
}

func TestBrokenServers(t *testing.T) {
	server, fsys := start(t, nil, nil)
	more := func(token string) listing { return listing{IsTruncated: true, NextContinuationToken: token} }
	for _, tt := range []struct {
		cause string
		page  func(token int) listing
	}{
		{"no continuation token", func(int) listing { return more("") }},
		{"repeated a continuation token", func(int) listing { return more("1") }},
		{"repeated a continuation token", func(n int) listing { return more(strconv.Itoa(n%7 + 1)) }},
		{"for the prefix", func(int) listing { return listing{Contents: []object{{Key: "elsewhere"}}} }},
		{"badly encoded", func(int) listing { return listing{EncodingType: "url", Contents: []object{{Key: "d/%zz"}}} }},
	} {
		server.Intercept(func(w http.ResponseWriter, r *http.Request, _ http.Handler) {
			n, _ := strconv.Atoi(r.URL.Query().Get("continuation-token"))
			tt.page(n).send(w)
		})
		_, err := fsys.ReadDir("d")
		assertFatal(t, err, tt.cause)
		_, err = fsys.Stat("d")
		assertFatal(t, err, tt.cause)
		assert.Less(t, server.Requests(), 40)
	}

	server.Intercept(func(w http.ResponseWriter, r *http.Request, _ http.Handler) {
		more(r.URL.Query().Get("continuation-token") + "x").send(w)
	})
	_, err := fsys.Stat("d")
	assertFatal(t, err, "empty pages")

	server.Intercept(func(w http.ResponseWriter, _ *http.Request, _ http.Handler) {
		_, _ = io.WriteString(w, "<html><body>It works</body></html>")
	})
	assertAllFatal(t, fsys, "not an S3 listing")
}

func TestContextReachesRequests(t *testing.T) {
	server, fsys := start(t, named("x"), nil)
	for _, hangsOnList := range []bool{true, false} {
		ctx, cancel := context.WithCancel(t.Context())
		server.Intercept(func(w http.ResponseWriter, r *http.Request, store http.Handler) {
			if r.URL.Query().Has("list-type") != hangsOnList {
				store.ServeHTTP(w, r)
				return
			}
			cancel()
			<-r.Context().Done()
		})
		_, err := fs.ReadFile(fsys.WithContext(ctx), "x")
		assert.ErrorIs(t, err, context.Canceled)
		cancel()
	}
}

func TestReads(t *testing.T) {
	server, fsys := start(t, map[string]string{"f": "0123456789"}, nil)
	f, err := fsys.Open("f")
	require.NoError(t, err)
	server.Requests()
	buf := make([]byte, 4)
	for _, want := range []string{"0123", "4567", "89"} {
		n, err := f.Read(buf)
		require.NoError(t, err)
		assert.Equal(t, want, string(buf[:n]))
	}
	assert.Equal(t, 1, server.Requests())

	server.Intercept(func(w http.ResponseWriter, r *http.Request, store http.Handler) {
		r.Header.Del("Range")
		store.ServeHTTP(w, r)
	})
	_, err = f.(io.ReaderAt).ReadAt(buf, 3)
	assertFatal(t, err, "ignored the range")

	server.Intercept(func(w http.ResponseWriter, _ *http.Request, _ http.Handler) {
		w.(http.Flusher).Flush() // no length is announced
		_, _ = fmt.Fprint(w, "01234")
	})
	_, err = f.(io.Seeker).Seek(0, io.SeekStart)
	require.NoError(t, err)
	_, err = io.ReadAll(f)
	assert.ErrorIs(t, err, io.ErrUnexpectedEOF)

	server.Intercept(nil)
	_, err = server.Client().PutObject(t.Context(), &s3.PutObjectInput{
		Bucket: &server.Bucket, Key: aws.String("f"), Body: strings.NewReader("abcdefghij"),
	})
	require.NoError(t, err)
	_, err = io.ReadAll(f)
	assertFatal(t, err, "changed after it was opened")
	require.NoError(t, f.Close())
}

func TestNewRefusesBadArguments(t *testing.T) {
	client := s3test.Start(t, nil).Client()
	_, err := s3fs.New(nil, "b", nil)
	assert.ErrorContains(t, err, "client")
	_, err = s3fs.New(client, "", nil)
	assert.ErrorContains(t, err, "bucket")
	for _, prefix := range []string{"/a", "a//", "a//b", "a/../b", ".", "\xff", strings.Repeat("n", 1024)} {
		_, err = s3fs.New(client, "b", &s3fs.Options{Prefix: prefix})
		assert.Error(t, err, prefix)
	}
}
