//go:build !linux

package main

// bareCalls is measured on Linux only.
func bareCalls(string) runner { return nil }
