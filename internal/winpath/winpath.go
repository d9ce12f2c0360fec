// Package winpath reads the volumes of Windows paths. It works on text alone and
// the same on every system, so that its users can be tested on any.
//
// A volume is what a path starts with to say which file system it is on: a drive
// such as "C:", or a share of a server such as "//host/share". All paths here have
// slashes in place of backslashes.
package winpath

import (
	"errors"
	"strings"
)

var (
	errNoShare = errors.New(`a path that starts with two separators needs a server and a share, as in \\host\share`)
	errDevice  = errors.New(`only drives and shares can be read, as in \\?\C:\dir and \\?\UNC\host\share`)
)

// CutVolume cuts the volume off a path. volume is the same for all spellings of
// it, and is "" if the path has none.
//
//	path              volume          rest
//	c:/a              C:              /a
//	//?/C:/a          C:              /a
//	C:a               C:              a     (from the drive's working directory)
//	//Host/Share/a    //host/share    /a
//	//?/UNC/h/s       //h/s
func CutVolume(path string) (volume, rest string, err error) {
	if hasDrive(path) {
		return strings.ToUpper(path[:2]), path[2:], nil
	}
	share, isShare := strings.CutPrefix(path, "//")
	// These prefixes lift the limit on a path's length, or name a device.
	for _, prefix := range []string{"//?/", "//./", "/??/"} {
		device, ok := strings.CutPrefix(path, prefix)
		switch {
		case !ok:
		case hasDrive(device) && (len(device) == 2 || device[2] == '/'):
			return CutVolume(device)
		case len(device) > 4 && strings.EqualFold(device[:4], "UNC/"):
			share, isShare = device[4:], true
		case prefix != "/??/": // which is also an everyday pattern
			return "", "", errDevice
		}
	}
	if !isShare || share == "" || share[0] == '/' {
		return "", path, nil
	}
	host, after, _ := strings.Cut(share, "/")
	name, _, _ := strings.Cut(after, "/")
	if name == "" || name == "." || name == ".." {
		return "", "", errNoShare
	}
	return strings.ToLower("//" + host + "/" + name), after[len(name):], nil
}

func hasDrive(path string) bool {
	return len(path) >= 2 && path[1] == ':' && 'a' <= path[0]|0x20 && path[0]|0x20 <= 'z'
}

// StopAtRoot takes out of path each .. that would climb above the root of its
// volume, where Windows stays put. The path starts depth directories below that
// root. From depth 0, "/a/../../b" becomes "/a/../b".
func StopAtRoot(path string, depth int) string {
	var kept []string
	for segment := range strings.SplitSeq(path, "/") {
		switch {
		case segment == ".." && depth == 0:
			continue
		case segment == "..":
			depth--
		case segment != "" && segment != ".":
			depth++
		}
		kept = append(kept, segment)
	}
	return strings.Join(kept, "/")
}
