package s3fs_test

import (
	"context"
	"fmt"
	"log"
	"net/http/httptest"
	"strings"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/credentials"
	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/johannesboyne/gofakes3"
	"github.com/johannesboyne/gofakes3/backend/s3mem"

	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/vfs/s3fs"
)

func Example() {
	ctx := context.Background()

	// A store to read. A real program calls s3.NewFromConfig instead.
	server := httptest.NewServer(gofakes3.New(s3mem.New(), gofakes3.WithAutoBucket(true)).Server())
	defer server.Close()
	client := s3.New(s3.Options{
		BaseEndpoint: aws.String(server.URL),
		UsePathStyle: true,
		Region:       "us-east-1",
		Credentials:  credentials.NewStaticCredentialsProvider("made-up-key", "made-up-secret", ""),
	})
	for _, key := range []string{"logs/2026-02-28/h23/a.gz", "logs/2026-03-01/h00/b.gz", "logs/2026-03-02/h07/c.gz"} {
		_, err := client.PutObject(ctx, &s3.PutObjectInput{Bucket: aws.String("data"), Key: &key, Body: strings.NewReader("...")})
		if err != nil {
			log.Fatal(err)
		}
	}

	fsys, err := s3fs.New(client, "data", &s3fs.Options{Prefix: "logs"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(expand.Glob(ctx, fsys, "2026-03-*/**/*.gz", nil))
	// Output: [2026-03-01/h00/b.gz 2026-03-02/h07/c.gz] <nil>
}
