//go:build !tameglob_small

package main

import (
	"cmp"
	"fmt"
	"io/fs"
	"strings"
	"sync"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/config"
	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/smithy-go/logging"

	"github.com/tameglob/tameglob/internal/brief"
	"github.com/tameglob/tameglob/vfs/s3fs"
)

// defaultRegion is what the AWS CLI uses for S3, and compatible stores accept.
const defaultRegion = "us-east-1"

// openS3 opens "bucket/prefix" with the SDK's usual settings. It sends nothing.
func (a *app) openS3(location string) (fs.FS, error) {
	bucket, prefix, _ := strings.Cut(location, "/")
	if bucket == "" {
		return nil, usagef("s3:// needs a bucket")
	}
	if a.flags.requesterPays && a.flags.unsigned {
		return nil, usagef("--requester-pays needs signed requests, so it cannot go with --no-sign-request")
	}
	// The SDK's log would go to standard error unescaped.
	settings := []func(*config.LoadOptions) error{config.WithLogger(logging.Nop{})}
	if a.flags.unsigned {
		settings = append(settings, config.WithCredentialsProvider(aws.AnonymousCredentials{}))
	}
	loaded, err := config.LoadDefaultConfig(a.ctx, settings...)
	if err != nil {
		return nil, fmt.Errorf("cannot load the AWS settings: %w", err)
	}
	loaded.Region = cmp.Or(loaded.Region, defaultRegion)
	client := s3.NewFromConfig(loaded, func(o *s3.Options) { o.UsePathStyle = o.BaseEndpoint != nil })
	return s3fs.New(client, bucket, &s3fs.Options{
		Prefix:        prefix,
		RequesterPays: a.flags.requesterPays,
		OnSkip:        a.keyWarner(bucket, "it is no path"),
		OnHidden:      a.keyWarner(bucket, "a directory has the same name"),
	})
}

// keyWarner returns a function that warns of a key that is left out. A walk can
// come to a key twice, so it remembers the first mostWarned.
func (a *app) keyWarner(bucket, reason string) func(key string) {
	const mostWarned = 10_000 // 10 MB of the longest keys
	var mu sync.Mutex
	warned := map[string]bool{}
	return func(key string) {
		mu.Lock()
		defer mu.Unlock()
		if warned[key] {
			return
		}
		if len(warned) < mostWarned {
			warned[key] = true
		}
		a.warnf("skipping the key %s in the bucket %s: %s", brief.Quote(key), brief.Quote(bucket), reason)
	}
}
