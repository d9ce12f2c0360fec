package archive

import (
	"archive/zip"
	"encoding/binary"
	"hash/crc32"
	"io/fs"
	"strings"
)

// Systems that made an entry. NTFS is 10 in PKWARE's APPNOTE, and 11 in Info-ZIP.
const (
	madeOnFAT     = 0
	madeOnUnix    = 3
	madeOnNTFS    = 10
	madeOnInfoZIP = 11
	madeOnVFAT    = 14
	madeOnMacOS   = 19
)

// Tags of extra fields.
const (
	extraTimes   = 0x5455
	extraUnicode = 0x7075
	extraOwner   = 0x7875
)

// zipEntry reads all of an entry but its contents. slashed is from separatorsOf.
func zipEntry(h *zip.FileHeader, slashed func(string) string) *entry {
	e := &entry{name: h.Name, modTime: h.Modified, uid: -1, gid: -1, format: "zip"}

	// A version, the checksum of the name that it replaces, and a UTF-8 name.
	if x := extra(h, extraUnicode); len(x) > 5 && x[0] == 1 &&
		binary.LittleEndian.Uint32(x[1:]) == crc32.ChecksumIEEE([]byte(h.Name)) {
		e.name, slashed = string(x[5:]), codePages(nil).slashed
	}
	// A version, and two numbers that each follow their length.
	if x := extra(h, extraOwner); len(x) == 11 && x[0] == 1 && x[1] == 4 && x[6] == 4 {
		e.uid, e.gid = int(binary.LittleEndian.Uint32(x[2:])), int(binary.LittleEndian.Uint32(x[7:]))
	}
	if e.windows = fromWindows(h); e.windows {
		e.name = slashed(e.name)
	}

	e.mode = h.Mode()
	if strings.HasSuffix(e.name, "/") {
		e.mode |= fs.ModeDir
	}
	if system := h.CreatorVersion >> 8; system != madeOnUnix && system != madeOnMacOS || h.ExternalAttrs>>16 == 0 {
		const readOnly = 1
		switch {
		case e.mode.IsDir():
			e.mode = fs.ModeDir | 0o755
		case h.ExternalAttrs&readOnly != 0:
			e.mode = 0o444
		default:
			e.mode = 0o644
		}
	}
	if !e.mode.IsDir() && e.mode&fs.ModeSymlink == 0 {
		e.mode &^= fs.ModeType // zip marks what it read from a pipe as a FIFO
	}
	return e
}

// fromWindows reports whether a backslash in the entry's name is a separator.
func fromWindows(h *zip.FileHeader) bool {
	switch h.CreatorVersion >> 8 {
	case madeOnFAT:
		// git archive claims FAT for plain files, but gives no version of its
		// own and adds a Unix time.
		return h.CreatorVersion != 0 || extra(h, extraTimes) == nil
	case madeOnNTFS, madeOnInfoZIP, madeOnVFAT:
		return true
	}
	return false
}

// extra returns the extra field with a tag, or nil.
func extra(h *zip.FileHeader, tag uint16) []byte {
	for rest := h.Extra; len(rest) >= 4; {
		end := 4 + int(binary.LittleEndian.Uint16(rest[2:]))
		if end > len(rest) {
			break
		}
		if binary.LittleEndian.Uint16(rest) == tag {
			return rest[4:end]
		}
		rest = rest[end:]
	}
	return nil
}
