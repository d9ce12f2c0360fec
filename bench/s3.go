package main

import (
	"fmt"
	"net/http/httptest"
	"os"
	"strings"
	"time"

	"github.com/tameglob/tameglob/internal/test/s3test/madeup"
)

const (
	bucketKeys  = 2_000_000
	bucketPages = bucketKeys / 1000
)

// bucketLayouts give the i'th key, without its extension, in ascending order.
var bucketLayouts = []struct {
	name string
	key  func(i int) string
}{
	{"100 × 100 directories of 200", func(i int) string { return fmt.Sprintf("logs/d%03d/s%03d/part-%05d", i/20_000, i/200%100, i%200) }},
	{"A hashed directory for each key", func(i int) string { return fmt.Sprintf("%08x/data", uint32(i)*(1<<32/bucketKeys)) }},
	{"One directory", func(i int) string { return fmt.Sprintf("logs/event-%08d", i) }},
}

// bucket runs the command, with no flags for limits or workers, on a bucket that
// a server on loopback makes up. Requests are counted at the server.
func (b *bench) bucket() {
	table(fmt.Sprintf("A bucket of %d keys, which are %d pages, at 20 ms a request", bucketKeys, bucketPages),
		"Layout", "`list`", "Paths", "Requests", "For each page", "At once", "Peak memory", "Time")
	for _, layout := range bucketLayouts {
		store := &madeup.Bucket{Len: bucketKeys, Delay: 20 * time.Millisecond, Key: func(i int) string {
			if i%100 == 0 {
				return layout.key(i) + ".gz"
			}
			return layout.key(i) + ".txt"
		}}
		server := httptest.NewServer(store)
		command := []string{
			"env", "AWS_ENDPOINT_URL=" + server.URL, "AWS_ENDPOINT_URL_S3=" + server.URL, "AWS_REGION=us-east-1",
			"AWS_ACCESS_KEY_ID=made-up-key", "AWS_SECRET_ACCESS_KEY=made-up-secret", "AWS_EC2_METADATA_DISABLED=true",
			"AWS_CONFIG_FILE=" + os.DevNull, "AWS_SHARED_CREDENTIALS_FILE=" + os.DevNull,
			b.tameglob(), "--root", "s3://made-up", "list",
		}
		for _, run := range []struct {
			args  string
			paths int
		}{{"**/*.gz", bucketKeys / 100}, {"--limit 10 **/*.gz", 10}, {"--unordered --type f **", bucketKeys}} {
			began := time.Now()
			o, memory := b.measured(b.scratch, append(command, strings.Fields(run.args)...)...)
			took, counts := time.Since(began), store.Counts()
			if paths := len(b.output()); o.status != 0 || paths != run.paths {
				check(fmt.Errorf("%s, %s: status %d and %d paths: %s", layout.name, run.args, o.status, paths, o.stderr))
			}
			row(layout.name, code(run.args), fmt.Sprint(run.paths), fmt.Sprint(counts.Requests),
				fmt.Sprintf("%.2f", float64(counts.Requests)/bucketPages), fmt.Sprint(counts.AtOnce),
				fmt.Sprintf("%.0f MiB", memory/(1<<20)), fmt.Sprintf("%.1f s", took.Seconds()))
		}
		server.Close()
	}
}
