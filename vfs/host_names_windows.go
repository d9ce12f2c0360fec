package vfs

import (
	"io/fs"
	"path/filepath"
	"strings"
	"syscall"
)

var errOtherName = invalid(`a name on Windows has no \ or :, and does not end in a dot or a space`)

// checkElement refuses what Windows would read as another name, which a wrapper
// has not checked: "a.", "a " and "a::$DATA" all open a.
func checkElement(elem string) error {
	if elem != "." && (strings.ContainsAny(elem, `\:`) || strings.TrimRight(elem, ". ") != elem) {
		return errOtherName
	}
	return nil
}

// longName returns the true last element of a name that exists. It is another
// than the name's own if that is a short name, as SECRET~1.TXT is for secrets.text.
func (r *hostRoot) longName(name string) (string, error) {
	_, elem := split(name)
	if !strings.Contains(elem, "~") || len(elem) > len("FILENAME.EXT")*3 { // of up to 3 bytes each
		return elem, nil
	}
	// The prefix lifts the limit on a path's length.
	path := filepath.Join(r.path, name)
	if share, ok := strings.CutPrefix(path, `\\`); !ok {
		path = `\\?\` + path
	} else if !strings.HasPrefix(share, `?\`) && !strings.HasPrefix(share, `.\`) {
		path = `\\?\UNC\` + share
	}
	wide, err := syscall.UTF16PtrFromString(path)
	if err != nil {
		return "", err
	}
	var found syscall.Win32finddata
	search, err := syscall.FindFirstFile(wide, &found)
	if err != nil {
		return "", &fs.PathError{Op: "FindFirstFile", Path: name, Err: err}
	}
	_ = syscall.FindClose(search) // it only read
	if long := syscall.UTF16ToString(found.FileName[:]); !strings.EqualFold(long, elem) {
		return long, nil
	}
	return elem, nil
}
