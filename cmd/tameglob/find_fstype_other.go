//go:build !linux && !darwin

package main

import "errors"

func mountedTypes() (map[uint64]string, error) {
	return nil, errors.New("the table of mounts is read only on Linux and macOS")
}
