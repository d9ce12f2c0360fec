// Package madeup is an S3 bucket whose keys are computed, not stored, so that
// millions cost nothing. It lists as the documentation of ListObjectsV2 says,
// and counts requests. It needs only the standard library, for the benchmarks' sake.
package madeup

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"sort"
	"strconv"
	"strings"
	"sync"
	"time"
)

// A Bucket answers under any bucket's name. Its fields must not change while it does.
type Bucket struct {
	Len      int
	Key      func(i int) string // in ascending order of bytes
	Contents map[string]string  // of the objects that are not empty
	PageSize int                // 0 is S3's 1,000
	Delay    time.Duration      // before each answer

	mu      sync.Mutex
	running int
	counts  Counts
}

// Of returns a bucket with the given keys, in any order.
func Of(keys []string) *Bucket {
	keys = slices.Compact(slices.Sorted(slices.Values(keys)))
	return &Bucket{Len: len(keys), Key: func(i int) string { return keys[i] }}
}

// Counts are the requests that a bucket has had, and the most at one time.
type Counts struct{ Requests, AtOnce int }

// Counts returns the counts since the last call.
func (b *Bucket) Counts() Counts {
	b.mu.Lock()
	defer b.mu.Unlock()
	counts := b.counts
	b.counts = Counts{}
	return counts
}

// wait counts a request, and lets its delay pass.
func (b *Bucket) wait() {
	b.mu.Lock()
	b.running++
	b.counts = Counts{b.counts.Requests + 1, max(b.counts.AtOnce, b.running)}
	b.mu.Unlock()
	time.Sleep(b.Delay)
	b.mu.Lock()
	b.running--
	b.mu.Unlock()
}

// A Request has the parameters of ListObjectsV2.
type Request struct {
	Prefix, Delimiter, StartAfter, Token string
	MaxKeys                              int
}

// A Page is the answer to a Request. Token is empty on the last.
type Page struct {
	Keys, CommonPrefixes []string
	Token                string
}

// List answers one request.
func (b *Bucket) List(r Request) (page Page) {
	b.wait()
	i, err := strconv.Atoi(r.Token)
	if err != nil {
		i = sort.Search(b.Len, func(i int) bool { key := b.Key(i); return key >= r.Prefix && key > r.StartAfter })
	}
	room := cmp.Or(b.PageSize, 1000)
	for room = min(room, cmp.Or(r.MaxKeys, room)); i < b.Len; room-- {
		key := b.Key(i)
		rest, ok := strings.CutPrefix(key, r.Prefix)
		if !ok {
			break
		}
		if room == 0 {
			page.Token = strconv.Itoa(i)
			break
		}
		if name, _, more := strings.Cut(rest, r.Delimiter); more && r.Delimiter != "" {
			common := r.Prefix + name + r.Delimiter
			page.CommonPrefixes = append(page.CommonPrefixes, common)
			i += sort.Search(b.Len-i, func(n int) bool { return !strings.HasPrefix(b.Key(i+n), common) })
		} else {
			page.Keys = append(page.Keys, key)
			i++
		}
	}
	return page
}

// Get answers a request for the whole of an object that is known to exist.
func (b *Bucket) Get(key string) string {
	b.wait()
	return b.Contents[key]
}

// ServeHTTP answers path-style requests, with as much XML for each key as S3 sends.
func (b *Bucket) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	q := r.URL.Query()
	if !q.Has("list-type") {
		_, key, _ := strings.Cut(r.URL.Path[1:], "/")
		_, _ = io.WriteString(w, b.Get(key))
		return
	}
	maxKeys, _ := strconv.Atoi(q.Get("max-keys"))
	page := b.List(Request{q.Get("prefix"), q.Get("delimiter"), q.Get("start-after"), q.Get("continuation-token"), maxKeys})
	var out bytes.Buffer
	fmt.Fprintf(&out, "<ListBucketResult><EncodingType>url</EncodingType><IsTruncated>%t</IsTruncated>", page.Token != "")
	if page.Token != "" {
		fmt.Fprintf(&out, "<NextContinuationToken>%s</NextContinuationToken>", page.Token)
	}
	for _, key := range page.Keys {
		fmt.Fprintf(&out, "<Contents><Key>%s</Key><LastModified>2026-01-01T00:00:00.000Z</LastModified>"+
			`<ETag>"d41d8cd98f00b204e9800998ecf8427e"</ETag><Size>%d</Size><StorageClass>STANDARD</StorageClass></Contents>`,
			url.QueryEscape(key), len(b.Contents[key]))
	}
	for _, prefix := range page.CommonPrefixes {
		fmt.Fprintf(&out, "<CommonPrefixes><Prefix>%s</Prefix></CommonPrefixes>", url.QueryEscape(prefix))
	}
	out.WriteString("</ListBucketResult>")
	_, _ = out.WriteTo(w)
}
