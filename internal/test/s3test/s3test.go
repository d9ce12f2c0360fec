// Package s3test gives tests an S3 server on loopback that counts requests.
//
// The store behind it is gofakes3. If TAMEGLOB_S3_ENDPOINT is set, it is that
// endpoint instead: requests are signed with TAMEGLOB_S3_ACCESS_KEY and
// TAMEGLOB_S3_SECRET_KEY for TAMEGLOB_S3_REGION (us-east-1 by default) and
// passed on. Each test makes a bucket there, and removes it at its end.
package s3test

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/aws/retry"
	v4 "github.com/aws/aws-sdk-go-v2/aws/signer/v4"
	"github.com/aws/aws-sdk-go-v2/credentials"
	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/smithy-go"
	"github.com/johannesboyne/gofakes3"
	"github.com/johannesboyne/gofakes3/backend/s3mem"
	"github.com/stretchr/testify/require"
)

const region, accessKey, secretKey = "us-east-1", "made-up-key", "made-up-secret"

// A Server holds one bucket.
type Server struct {
	URL    string // on loopback
	Bucket string

	store     http.Handler
	requests  atomic.Int64
	intercept atomic.Pointer[Interceptor]
}

// An Interceptor answers a request in the store's place, or passes it on.
type Interceptor func(w http.ResponseWriter, r *http.Request, store http.Handler)

// Start serves a new bucket with the given keys and contents until the test ends.
func Start(t testing.TB, objects map[string]string) *Server {
	t.Helper()
	s := &Server{Bucket: "tameglob-" + strings.ToLower(rand.Text())}
	front := httptest.NewUnstartedServer(http.HandlerFunc(s.serve))
	t.Cleanup(front.Close)
	s.URL = "http://" + front.Listener.Addr().String()

	if endpoint := os.Getenv("TAMEGLOB_S3_ENDPOINT"); endpoint != "" {
		s.store = proxy(t, endpoint)
		front.Start()
		s.upload(t, objects)
		s.Requests()
		return s
	}
	backend := s3mem.New()
	require.NoError(t, backend.CreateBucket(s.Bucket))
	for key, data := range objects {
		_, err := backend.PutObject(s.Bucket, key, map[string]string{}, bytes.NewReader([]byte(data)), int64(len(data)), nil)
		require.NoError(t, err)
	}
	s.store = gofakes3.New(backend).Server()
	front.Start()
	return s
}

func (s *Server) serve(w http.ResponseWriter, r *http.Request) {
	s.requests.Add(1)
	if f := s.intercept.Load(); f != nil && *f != nil {
		(*f)(w, r, s.store)
		return
	}
	s.store.ServeHTTP(w, r)
}

// Requests returns the number of requests that arrived since the last call.
func (s *Server) Requests() int { return int(s.requests.Swap(0)) }

// Intercept sends all further requests to f, or to the store if f is nil.
func (s *Server) Intercept(f Interceptor) { s.intercept.Store(&f) }

// Client returns a client for the server.
func (s *Server) Client() *s3.Client { return Client(s.URL) }

// Client returns a client for a test's own server. It reads no settings from
// the environment, and retries as the SDK does but without the pauses.
func Client(endpoint string) *s3.Client {
	return s3.New(s3.Options{
		BaseEndpoint: &endpoint,
		UsePathStyle: true,
		Region:       region,
		Credentials:  credentials.NewStaticCredentialsProvider(accessKey, secretKey, ""),
		Retryer: retry.NewStandard(func(o *retry.StandardOptions) {
			o.Backoff = retry.BackoffDelayerFunc(func(int, error) (time.Duration, error) { return 0, nil })
		}),
	})
}

// Env returns the variables that point a program at the server, and keep it
// from the user's AWS files and from the instance metadata service.
func (s *Server) Env() []string {
	return []string{
		"AWS_ENDPOINT_URL=" + s.URL,
		"AWS_ENDPOINT_URL_S3=" + s.URL,
		"AWS_REGION=" + region,
		"AWS_ACCESS_KEY_ID=" + accessKey,
		"AWS_SECRET_ACCESS_KEY=" + secretKey,
		"AWS_EC2_METADATA_DISABLED=true",
		"AWS_CONFIG_FILE=" + os.DevNull,
		"AWS_SHARED_CREDENTIALS_FILE=" + os.DevNull,
	}
}

// Fail answers a request with an S3 error, such as 403 and "AccessDenied".
func Fail(w http.ResponseWriter, status int, code string) {
	w.WriteHeader(status)
	_, _ = fmt.Fprintf(w, "<Error><Code>%s</Code><Message>%s</Message></Error>", code, http.StatusText(status))
}

// Logs returns 30,000 objects named logs/2026-MM-DD/hHH/pN.gz: five in each of
// 20 hours of 300 days.
func Logs() map[string]string {
	objects := make(map[string]string)
	for i := range 30_000 {
		day := time.Date(2026, 1, 1+i/100, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
		objects[fmt.Sprintf("logs/%s/h%02d/p%d.gz", day, i/5%20, i%5)] = strings.Repeat("x", i%5)
	}
	return objects
}

// proxy passes requests to another endpoint, signed anew.
func proxy(t testing.TB, endpoint string) http.Handler {
	target, err := url.Parse(endpoint)
	require.NoError(t, err)
	keys := aws.Credentials{
		AccessKeyID:     cmp.Or(os.Getenv("TAMEGLOB_S3_ACCESS_KEY"), accessKey),
		SecretAccessKey: cmp.Or(os.Getenv("TAMEGLOB_S3_SECRET_KEY"), secretKey),
	}
	signer := v4.NewSigner(func(o *v4.SignerOptions) { o.DisableURIPathEscaping = true })
	return &httputil.ReverseProxy{Rewrite: func(r *httputil.ProxyRequest) {
		r.SetURL(target)
		err := signer.SignHTTP(r.Out.Context(), keys, r.Out, r.In.Header.Get("X-Amz-Content-Sha256"),
			"s3", cmp.Or(os.Getenv("TAMEGLOB_S3_REGION"), region), time.Now())
		if err != nil {
			t.Errorf("signing for %s: %v", endpoint, err)
		}
	}}
}

// upload makes the bucket through the API, and removes it when the test ends. A
// store over a directory refuses a key that a directory hides, so those go last,
// and may be left out.
func (s *Server) upload(t testing.TB, objects map[string]string) {
	ctx, client := context.Background(), s.Client()
	_, err := client.CreateBucket(ctx, &s3.CreateBucketInput{Bucket: &s.Bucket})
	require.NoError(t, err)
	keys := slices.Sorted(maps.Keys(objects))
	hidden := func(key string) bool {
		i, _ := slices.BinarySearch(keys, key+"/")
		return i < len(keys) && strings.HasPrefix(keys[i], key+"/")
	}
	var stored []string
	t.Cleanup(func() {
		s.Intercept(nil)
		for _, key := range slices.Backward(stored) {
			_, err := client.DeleteObject(ctx, &s3.DeleteObjectInput{Bucket: &s.Bucket, Key: &key})
			require.NoError(t, err)
		}
		_, err := client.DeleteBucket(ctx, &s3.DeleteBucketInput{Bucket: &s.Bucket})
		require.NoError(t, err)
	})
	for _, last := range []bool{false, true} {
		for _, key := range keys {
			if hidden(key) != last {
				continue
			}
			_, err := client.PutObject(ctx, &s3.PutObjectInput{Bucket: &s.Bucket, Key: &key, Body: strings.NewReader(objects[key])})
			if api, ok := errors.AsType[smithy.APIError](err); ok && api.ErrorCode() == "ExistingObjectIsDirectory" {
				t.Logf("the store cannot hold %q beside the directory of that name", key)
				continue
			}
			require.NoError(t, err, key)
			stored = append(stored, key)
		}
	}
}

// NeedOwnStore skips a test whose keys a store over a directory cannot hold,
// such as "a//b", if another endpoint is in use.
func NeedOwnStore(t testing.TB) {
	if os.Getenv("TAMEGLOB_S3_ENDPOINT") != "" {
		t.Skip("another store may refuse these keys")
	}
}
