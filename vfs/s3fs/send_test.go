package s3fs_test

import (
	"bytes"
	"compress/gzip"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/internal/test/s3test"
	"github.com/tameglob/tameglob/vfs"
	"github.com/tameglob/tameglob/vfs/s3fs"
)

// inRegion answers requests that are signed for another region as S3 does.
func inRegion(region string, status int, code string) s3test.Interceptor {
	return func(w http.ResponseWriter, r *http.Request, store http.Handler) {
		if w.Header().Set("X-Amz-Bucket-Region", region); !strings.Contains(r.Header.Get("Authorization"), "/"+region+"/s3/") {
			s3test.Fail(w, status, code)
			return
		}
		store.ServeHTTP(w, r)
	}
}

func TestBucketInAnotherRegion(t *testing.T) {
	for status, code := range map[int]string{301: "PermanentRedirect", 400: "AuthorizationHeaderMalformed"} {
		server, fsys := start(t, named("a"), nil)
		server.Intercept(inRegion("eu-west-3", status, code))
		got, err := list(fsys.WithContext(t.Context()), ".", vfs.ListHint{})
		require.NoError(t, err, code)
		assert.Equal(t, []string{"a"}, got)
		assert.Equal(t, 2, server.Requests())

		data, err := fsys.ReadFile("a")
		require.NoError(t, err)
		assert.Equal(t, "a", string(data))
		assert.Equal(t, 2, server.Requests(), "a stat and a read: the region is remembered")
	}
}

func TestRedirectsThatLeadNowhere(t *testing.T) {
	server, fsys := start(t, named("a"), nil)
	for _, tt := range []struct {
		region, cause string
		requests      int
	}{
		{"", "PermanentRedirect", 1},
		{"no.label/", "PermanentRedirect", 1},
		{"eu-west-3", "the bucket is in the region eu-west-3", 2},
	} {
		server.Intercept(func(w http.ResponseWriter, _ *http.Request, _ http.Handler) {
			w.Header().Set("X-Amz-Bucket-Region", tt.region)
			s3test.Fail(w, http.StatusMovedPermanently, "PermanentRedirect")
		})
		_, err := fsys.Stat("a")
		assertFatal(t, err, tt.cause)
		assert.Equal(t, tt.requests, server.Requests(), tt.region)
	}
}

func TestRequesterPays(t *testing.T) {
	for _, pays := range []bool{false, true} {
		server, fsys := start(t, named("a"), &s3fs.Options{RequesterPays: pays})
		server.Intercept(deny(func(r *http.Request, _ string) bool { return r.Header.Get("X-Amz-Request-Payer") != "requester" }))
		if _, err := fsys.ReadFile("a"); pays {
			assert.NoError(t, err)
		} else {
			assertFatal(t, err, "access denied")
		}
	}
}

// google serves every object as Google's documentation says of one stored with
// "Content-Encoding: gzip", and rejects a signed Accept-Encoding.
type google struct {
	labels bool // it sends x-goog-stored-content-encoding
	always bool // it decompresses whatever the request accepts
	plain  string
}

func (g google) serve(w http.ResponseWriter, r *http.Request, store http.Handler) {
	if g.labels {
		w.Header().Set("X-Goog-Stored-Content-Encoding", "gzip")
	}
	switch {
	case strings.Contains(r.Header.Get("Authorization"), "accept-encoding"):
		s3test.Fail(w, http.StatusForbidden, "SignatureDoesNotMatch")
	case r.URL.Query().Has("list-type"):
		store.ServeHTTP(w, r)
	case r.Header.Get("Accept-Encoding") == "gzip" && !g.always:
		w.Header().Set("Content-Encoding", "gzip")
		store.ServeHTTP(w, r)
	default: // with no length, and whatever the range
		w.(http.Flusher).Flush()
		_, _ = io.WriteString(w, g.plain)
	}
}

func gzipped(t *testing.T, text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err := io.WriteString(w, text)
	require.NoError(t, err)
	require.NoError(t, w.Close())
	return packed.String()
}

func TestGoogleGivesTheStoredBytes(t *testing.T) {
	plain := strings.Repeat("text ", 100)
	stored := gzipped(t, plain)
	server, fsys := start(t, map[string]string{"f": stored}, nil)
	for _, labels := range []bool{true, false} {
		server.Intercept(google{labels: labels, plain: plain}.serve)
		data, err := fsys.ReadFile("f")
		require.NoError(t, err)
		assert.Equal(t, stored, string(data))

		f, err := fsys.Open("f")
		require.NoError(t, err)
		server.Requests()
		for offset, requests := range []int{2, 1} {
			part := make([]byte, 4)
			_, err = f.(io.ReaderAt).ReadAt(part, int64(offset))
			require.NoError(t, err)
			assert.Equal(t, stored[offset:offset+4], string(part))
			assert.Equal(t, requests, server.Requests())
		}
		require.NoError(t, f.Close())
	}

	server.Intercept(google{labels: true, always: true, plain: plain[:len(stored)]}.serve)
	_, err := fsys.ReadFile("f")
	assertFatal(t, err, "decompressed the object")
}

func TestServerThatCompressesOnTheWay(t *testing.T) {
	server, fsys := start(t, map[string]string{"f": "text"}, nil)
	packed := gzipped(t, "text")
	server.Intercept(func(w http.ResponseWriter, r *http.Request, store http.Handler) {
		if r.URL.Query().Has("list-type") {
			store.ServeHTTP(w, r)
			return
		}
		body := "text"
		if r.Header.Get("Accept-Encoding") == "gzip" {
			w.Header().Set("Content-Encoding", "gzip")
			body = packed
		}
		w.(http.Flusher).Flush() // no length is announced
		_, _ = io.WriteString(w, body)
	})
	data, err := fsys.ReadFile("f")
	require.NoError(t, err)
	assert.Equal(t, "text", string(data))
}
