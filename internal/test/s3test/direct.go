package s3test

import (
	"context"
	"io"
	"strings"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/aws-sdk-go-v2/service/s3/types"

	"github.com/tameglob/tameglob/internal/test/s3test/madeup"
)

// Direct is a client that calls a made-up bucket with no HTTP and no XML in
// between, for tests that list millions of keys.
type Direct struct{ *madeup.Bucket }

// ListObjectsV2 lists the bucket.
func (d Direct) ListObjectsV2(ctx context.Context, in *s3.ListObjectsV2Input, _ ...func(*s3.Options)) (*s3.ListObjectsV2Output, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	page := d.List(madeup.Request{
		Prefix: aws.ToString(in.Prefix), Delimiter: aws.ToString(in.Delimiter), StartAfter: aws.ToString(in.StartAfter),
		Token: aws.ToString(in.ContinuationToken), MaxKeys: int(aws.ToInt32(in.MaxKeys)),
	})
	out := &s3.ListObjectsV2Output{
		IsTruncated: aws.Bool(page.Token != ""), NextContinuationToken: &page.Token,
		Contents: make([]types.Object, len(page.Keys)), CommonPrefixes: make([]types.CommonPrefix, len(page.CommonPrefixes)),
	}
	for i, key := range page.Keys {
		out.Contents[i].Key = &page.Keys[i]
		if data := d.Contents[key]; data != "" {
			out.Contents[i].Size = aws.Int64(int64(len(data)))
		}
	}
	for i := range page.CommonPrefixes {
		out.CommonPrefixes[i].Prefix = &page.CommonPrefixes[i]
	}
	return out, nil
}

// GetObject returns the whole of an object.
func (d Direct) GetObject(_ context.Context, in *s3.GetObjectInput, _ ...func(*s3.Options)) (*s3.GetObjectOutput, error) {
	data := d.Get(*in.Key)
	return &s3.GetObjectOutput{Body: io.NopCloser(strings.NewReader(data)), ContentLength: aws.Int64(int64(len(data)))}, nil
}
