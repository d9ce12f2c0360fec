package s3fs_test

import (
	"encoding/xml"
	"io/fs"
	"maps"
	"net/http"
	"net/url"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/internal/test/s3test"
	"github.com/tameglob/tameglob/vfs"
	"github.com/tameglob/tameglob/vfs/s3fs"
)

func TestMain(m *testing.M) {
	if err := os.Setenv("AWS_EC2_METADATA_DISABLED", "true"); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

func start(t *testing.T, objects map[string]string, opts *s3fs.Options) (*s3test.Server, *s3fs.FS) {
	t.Helper()
	server := s3test.Start(t, objects)
	fsys, err := s3fs.New(server.Client(), server.Bucket, opts)
	require.NoError(t, err)
	return server, fsys
}

// named returns objects whose contents are their keys. Markers of directories
// are empty, as some stores demand.
func named(keys ...string) map[string]string {
	objects := map[string]string{}
	for _, key := range keys {
		if objects[key] = key; strings.HasSuffix(key, "/") {
			objects[key] = ""
		}
	}
	return objects
}

// list reads a whole listing. Directories end in a slash, and repeats are kept.
func list(fsys fs.FS, dir string, hint vfs.ListHint) ([]string, error) {
	l, err := vfs.List(fsys, dir, hint)
	if err != nil {
		return nil, err
	}
	names := []string{}
	for page := (vfs.Page{}); !page.Last; {
		if err := l.Next(&page); err != nil {
			return nil, err
		}
		for _, e := range page.Entries {
			if e.Info.IsDir() && e.Type.IsDir() {
				e.Name += "/"
			}
			names = append(names, e.Name)
		}
	}
	slices.Sort(names)
	return names, l.Close()
}

type listing struct {
	XMLName               xml.Name `xml:"ListBucketResult"`
	EncodingType          string   `xml:",omitempty"`
	IsTruncated           bool
	NextContinuationToken string `xml:",omitempty"`
	Contents              []object
	CommonPrefixes        []struct{ Prefix string }
}

type object struct {
	Key  string
	Size int
}

func (l listing) send(w http.ResponseWriter) { _ = xml.NewEncoder(w).Encode(l) }

// A model lists as the ListObjectsV2 documentation says, in the points where
// gofakes3 does not: it encodes keys, and may send short and empty pages.
type model struct {
	objects  map[string]string
	pageSize int
	gaps     bool // an empty page comes before each one with keys
	repeats  bool // a common prefix comes again on the next page, as from gofakes3
}

func (m model) serve(w http.ResponseWriter, r *http.Request, store http.Handler) {
	q := r.URL.Query()
	if q.Get("list-type") != "2" {
		store.ServeHTTP(w, r)
		return
	}
	out := listing{EncodingType: q.Get("encoding-type")}
	token, afterGap := strings.CutPrefix(q.Get("continuation-token"), "gap")
	if m.gaps && !afterGap {
		out.IsTruncated, out.NextContinuationToken = true, "gap"+token
		out.send(w)
		return
	}
	encode := func(key string) string {
		if out.EncodingType != "url" {
			return key
		}
		return strings.ReplaceAll(url.QueryEscape(key), "%2F", "/")
	}
	room := m.pageSize
	if n, err := strconv.Atoi(q.Get("max-keys")); err == nil {
		room = min(room, n)
	}
	from, _ := strconv.Atoi(token)
	var last string
	for i, key := range slices.Sorted(maps.Keys(m.objects)) {
		rest, ok := strings.CutPrefix(key, q.Get("prefix"))
		if !ok || i < from {
			continue
		}
		common := ""
		if slash := strings.Index(rest, "/"); slash >= 0 && q.Get("delimiter") == "/" {
			common = q.Get("prefix") + rest[:slash+1]
		}
		if common != "" && common == last && (room > 0 || !m.repeats) {
			continue
		}
		if room == 0 {
			out.IsTruncated, out.NextContinuationToken = true, strconv.Itoa(i)
			break
		}
		room--
		if last = common; common != "" {
			out.CommonPrefixes = append(out.CommonPrefixes, struct{ Prefix string }{encode(common)})
		} else {
			out.Contents = append(out.Contents, object{encode(key), len(m.objects[key])})
		}
	}
	out.send(w)
}
