package s3fs

import (
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/aws-sdk-go-v2/service/s3/types"
	"github.com/aws/smithy-go"

	"github.com/tameglob/tameglob/vfs/internal/backend"
)

// An item is a key or a common prefix in a response.
type item struct {
	key     string // decoded, with the root's prefix
	common  bool   // a common prefix
	size    int64
	modTime time.Time
	etag    string
}

// A query is a ListObjectsV2 call in progress, over all of its pages.
type query struct {
	fsys    *FS
	prefix  string
	flat    bool   // no delimiter
	maxKeys int32  // 0 leaves the size of a page to the server
	after   string // the key after which the first page starts, or ""

	pages int    // received so far
	done  bool   // the last one among them
	token string // asks for the next
	mark  string // an earlier token, which comes up again if they run in a circle

	reached  string // the greatest key received
	unsorted bool   // the server has sent keys out of order
}

// next sends one request, and returns the page's items, sorted by key.
func (q *query) next() ([]item, error) {
	in := &s3.ListObjectsV2Input{
		Bucket: &q.fsys.bucket,
		// XML cannot carry most control characters, and keys may hold them.
		EncodingType: types.EncodingTypeUrl,
		RequestPayer: q.fsys.payer(),
	}
	if q.prefix != "" {
		in.Prefix = aws.String(q.prefix)
	}
	if !q.flat {
		in.Delimiter = aws.String("/")
	}
	if q.maxKeys != 0 {
		in.MaxKeys = aws.Int32(q.maxKeys)
	}
	if q.token != "" {
		in.ContinuationToken = aws.String(q.token)
	} else if q.after != "" {
		in.StartAfter = aws.String(q.after)
	}
	out, err := send(q.fsys, q.fsys.client.ListObjectsV2, in, asStored)
	if err != nil {
		return nil, err
	}
	items, err := q.decode(out)
	if err != nil {
		return nil, err
	}
	q.sort(items, len(out.Contents))
	return items, q.advance(out)
}

// sort merges a page's objects, which are its first items, with its common
// prefixes. It notes whether the server kept to the order of keys, which a jump
// relies on.
func (q *query) sort(items []item, objects int) {
	if len(items) == 0 {
		return
	}
	byKey := func(a, b item) int { return strings.Compare(a.key, b.key) }
	sorted := slices.IsSortedFunc(items[:objects], byKey) && slices.IsSortedFunc(items[objects:], byKey)
	slices.SortFunc(items, byKey)
	// Some servers start a page with the common prefix that ended the last.
	q.unsorted = q.unsorted || !sorted || items[0].key < q.reached
	q.reached = max(q.reached, items[len(items)-1].key)
}

func (q *query) decode(out *s3.ListObjectsV2Output) ([]item, error) {
	items := make([]item, 0, len(out.Contents)+len(out.CommonPrefixes))
	for _, o := range out.Contents {
		items = append(items, item{
			key:     aws.ToString(o.Key),
			size:    max(aws.ToInt64(o.Size), 0),
			modTime: aws.ToTime(o.LastModified),
			etag:    aws.ToString(o.ETag),
		})
	}
	for _, p := range out.CommonPrefixes {
		items = append(items, item{key: aws.ToString(p.Prefix), common: true})
	}
	// The SDK takes any web page with status 200 for an empty listing.
	if len(items) == 0 && out.IsTruncated == nil && out.KeyCount == nil && out.Name == nil {
		return nil, errors.New("the server's answer is not an S3 listing")
	}
	for i := range items {
		it := &items[i]
		// Some servers ignore the request to encode, and their keys may hold
		// "+" and "%". Those that do encode write a space as "+".
		if out.EncodingType == types.EncodingTypeUrl {
			key, err := url.QueryUnescape(it.key)
			if err != nil {
				return nil, fmt.Errorf("the server sent the badly encoded key %q", it.key)
			}
			it.key = key
		}
		if !strings.HasPrefix(it.key, q.prefix) {
			return nil, fmt.Errorf("the server sent the key %q for the prefix %q", it.key, q.prefix)
		}
	}
	return items, nil
}

// advance takes the token for the page after out.
func (q *query) advance(out *s3.ListObjectsV2Output) error {
	q.pages++
	token := aws.ToString(out.NextContinuationToken)
	more := token != ""
	if out.IsTruncated != nil {
		more = *out.IsTruncated
	}
	switch {
	case !more:
		q.done = true
	case token == "":
		return errors.New("the server cut a listing short and sent no continuation token")
	case token == q.token || token == q.mark:
		return errors.New("the server repeated a continuation token")
	}
	// Moving the mark at each power of two finds a circle of any length.
	if q.pages&(q.pages-1) == 0 {
		q.mark = token
	}
	q.token = token
	return nil
}

// errorCode returns S3's name for an error, or "" if the server gave none.
func errorCode(err error) string {
	if api, ok := errors.AsType[smithy.APIError](err); ok {
		return api.ErrorCode()
	}
	return ""
}

// refused reports whether a policy denied a request. Bad credentials have the
// same status, but other codes.
func refused(err error) bool { return errorCode(err) == "AccessDenied" }

// checkRoot asks whether the root can be listed.
func (f *FS) checkRoot() error {
	q := query{fsys: f, prefix: f.root, maxKeys: 1}
	if _, err := q.next(); err != nil {
		return f.failure(err)
	}
	return nil
}

// belowRoot classifies the error of a listing below the root. A refusal is
// about that directory only if the root can be listed. The answer is not
// remembered, because access may be withdrawn at any time.
func (f *FS) belowRoot(err error) error {
	if !refused(err) {
		return f.failure(err)
	}
	if err := f.checkRoot(); err != nil {
		return err
	}
	return syscall.EACCES
}

// failure reports an error that is about the store, not about one name.
func (f *FS) failure(err error) error {
	var cause string
	switch errorCode(err) {
	case "NoSuchBucket":
		cause = "no such bucket: "
	case "AccessDenied":
		cause = "access denied: "
	case "PreconditionFailed":
		cause = "the object changed after it was opened: "
	}
	if region := regionIn(err); region != "" {
		cause = "the bucket is in the region " + region + ": "
	}
	return backend.Failure(fmt.Errorf("s3://%s/%s: %s%w", f.bucket, f.root, cause, err))
}
