//go:build !unix

package main

import "os"

// stdout returns standard output, on which a closed pipe is an error.
func stdout() *os.File { return os.Stdout }
