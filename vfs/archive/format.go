package archive

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"
)

// blockSize is the size of a tar header, which is enough to tell any format.
const blockSize = 512

// Offsets in a tar header.
const (
	checksumStart = 148
	checksumEnd   = 156
	magicStart    = 257
)

func hasAt(head []byte, offset int, magic string) bool {
	return len(head) >= offset+len(magic) && string(head[offset:offset+len(magic)]) == magic
}

func isGzip(head []byte) bool { return hasAt(head, 0, "\x1f\x8b") }
func isXz(head []byte) bool   { return hasAt(head, 0, "\xfd7zXZ\x00") }

func isBzip2(head []byte) bool { return hasAt(head, 0, "BZh") }

// isZstd also knows a skippable frame, which pzstd puts first. The low four bits
// of its first byte are free.
func isZstd(head []byte) bool {
	return hasAt(head, 0, "\x28\xb5\x2f\xfd") || hasAt(head, 1, "\x2a\x4d\x18") && head[0]&0xf0 == 0x50
}

// isZip knows a first entry, an empty archive, and the marks of a split one.
func isZip(head []byte) bool {
	return hasAt(head, 0, "PK\x03\x04") || hasAt(head, 0, "PK\x05\x06") ||
		hasAt(head, 0, "PK\x07\x08") || hasAt(head, 0, "PK00PK")
}

// isTar goes by the header's checksum first, because the first name may look
// like any other format's mark, and an uncompressed zip may hold a tar's.
func isTar(head []byte) bool {
	if len(head) == blockSize {
		sum := int64(0)
		for i, c := range head {
			if checksumStart <= i && i < checksumEnd {
				c = ' ' // the checksum is taken with spaces in its own place
			}
			sum += int64(c)
		}
		want, err := strconv.ParseInt(strings.Trim(string(head[checksumStart:checksumEnd]), " \x00"), 8, 64)
		if err == nil && sum == want || allZero(head) {
			return true
		}
	}
	// A damaged header gets its error from the tar reader.
	return hasAt(head, magicStart, "ustar") && !isZip(head) && compressionOf(head) == nil
}

func allZero(p []byte) bool { return bytes.Count(p, []byte{0}) == len(p) }

var otherFormats = []struct{ magic, name string }{
	{"\x04\x22\x4d\x18", "lz4"},
	{"LZIP", "lzip"},
	{"\x89LZO", "lzop"},
	{"\x5d\x00\x00", "lzma"},
	{"\x1f\x9d", "compress (.Z)"},
	{"7z\xbc\xaf\x27\x1c", "7z"},
	{"Rar!\x1a\x07", "rar"},
}

// otherFormat names a format that is known and not supported, or returns "".
func otherFormat(head []byte) string {
	for _, f := range otherFormats {
		if hasAt(head, 0, f.magic) {
			return f.name
		}
	}
	return ""
}

// describe says what input is that cannot be read, as the end of a sentence.
func describe(head []byte) string {
	const unknown = "is not a zip, tar or tar.gz archive, nor a tar.xz, tar.zst or tar.bz2"
	switch name := otherFormat(head); {
	case name != "":
		return "is compressed with " + name + "; zip, tar, tar.gz, tar.xz, tar.zst and tar.bz2 are supported"
	case len(head) == 0:
		return "is empty"
	case len(head) < blockSize:
		return fmt.Sprintf("%s, or is cut off after %d bytes", unknown, len(head))
	}
	return unknown
}
