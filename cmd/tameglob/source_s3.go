//go:build !tameglob_small

package main

import (
	"cmp"
	"fmt"
	"io/fs"
	"strings"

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
	return s3fs.New(client, bucket, &s3fs.Options{Prefix: prefix, OnSkip: func(key string) {
		a.warnf("skipping the key %s in the bucket %s: it is no path", brief.Quote(key), brief.Quote(bucket))
	}})
}
