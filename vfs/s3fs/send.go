package s3fs

import (
	"context"
	"errors"
	"net/http"
	"strings"

	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/aws-sdk-go-v2/service/s3/types"
	"github.com/aws/smithy-go/middleware"
	smithyhttp "github.com/aws/smithy-go/transport/http"
)

// The values of Accept-Encoding.
const (
	asStored = "identity"
	asGzip   = "gzip"
)

// send makes one call of the client. If the answer is that the bucket is in
// another region, it calls once more, there, and later calls go there at once.
func send[In, Out any](f *FS, call func(context.Context, In, ...func(*s3.Options)) (Out, error), in In, encoding string) (Out, error) {
	var tried string
	adjust := func(o *s3.Options) {
		if region := f.region.Load(); region != nil {
			o.Region = *region
		}
		tried = o.Region
		o.DisableLogOutputChecksumValidationSkipped = true // else a line on standard error
		o.APIOptions = append(o.APIOptions, acceptUnsigned(encoding))
	}
	out, err := call(f.ctx, in, adjust)
	if region := regionIn(err); region != "" && region != tried {
		f.region.Store(&region)
		return call(f.ctx, in, adjust)
	}
	return out, err
}

// regionIn returns the region to which an error sends the caller, or "". S3
// redirects a request for another region's bucket, or rejects its signature.
func regionIn(err error) string {
	answer, ok := errors.AsType[*smithyhttp.ResponseError](err)
	if !ok || answer.Response == nil || answer.Response.Response == nil {
		return ""
	}
	switch code := errorCode(err); {
	case answer.HTTPStatusCode()/100 == http.StatusMovedPermanently/100:
	case code == "AuthorizationHeaderMalformed", code == "IllegalLocationConstraintException":
	default:
		return ""
	}
	// The region becomes part of a host's name, so it must be one label of it.
	const label, longest = "abcdefghijklmnopqrstuvwxyz0123456789-", 63
	region := answer.Response.Header.Get("X-Amz-Bucket-Region")
	if len(region) > longest || strings.Trim(region, label) != "" {
		return ""
	}
	return region
}

// acceptUnsigned sets Accept-Encoding, and keeps it out of the signature. The
// SDK would sign it, and Google's store, which changes the header on its way in,
// would then reject every request. No store needs it signed.
func acceptUnsigned(encoding string) func(*middleware.Stack) error {
	const header, signing = "Accept-Encoding", "Signing"
	return func(stack *middleware.Stack) error {
		if _, ok := stack.Finalize.Get(signing); ok {
			remove := editHeaders("RemoveAcceptEncoding", func(h http.Header) { h.Del(header) })
			if err := stack.Finalize.Insert(remove, signing, middleware.Before); err != nil {
				return err
			}
		}
		return stack.Finalize.Add(editHeaders("SetAcceptEncoding", func(h http.Header) { h.Set(header, encoding) }), middleware.After)
	}
}

func editHeaders(id string, edit func(http.Header)) middleware.FinalizeMiddleware {
	return middleware.FinalizeMiddlewareFunc("s3fs:"+id, func(
		ctx context.Context, in middleware.FinalizeInput, next middleware.FinalizeHandler,
	) (middleware.FinalizeOutput, middleware.Metadata, error) {
		if r, ok := in.Request.(*smithyhttp.Request); ok {
			edit(r.Header)
		}
		return next.HandleFinalize(ctx, in)
	})
}

// payer returns the value of a request's RequestPayer.
func (f *FS) payer() types.RequestPayer {
	if f.opts.RequesterPays {
		return types.RequestPayerRequester
	}
	return ""
}
