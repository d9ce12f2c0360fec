//go:build !windows

package vfs

// Only Windows gives a file further names of its own making.

func checkElement(string) error { return nil }

func (r *hostRoot) longName(name string) (string, error) {
	_, elem := split(name)
	return elem, nil
}
