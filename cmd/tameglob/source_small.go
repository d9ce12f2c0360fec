//go:build tameglob_small

package main

import (
	"fmt"
	"io/fs"
)

// The build tag tameglob_small leaves out the AWS SDK and SQLite, which are two
// thirds of the program and most of its start-up.

func (*app) openS3(string) (fs.FS, error)              { return nil, leftOut("S3") }
func (*app) openAgentFS(string, access) (fs.FS, error) { return nil, leftOut("AgentFS") }

func leftOut(what string) error {
	return fmt.Errorf("this tameglob cannot read %s, since it was built with -tags tameglob_small; install it without that tag", what)
}
