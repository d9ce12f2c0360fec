package archive

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"
)

// blockSize is the size of a tar header, which is enough to tell any format.
const blockSize = 512

func hasAt(head []byte, offset int, magic string) bool {
	return len(head) >= offset+len(magic) && string(head[offset:offset+len(magic)]) == magic
}

func isGzip(head []byte) bool { return hasAt(head, 0, "\x1f\x8b") }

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
			if 148 <= i && i < 156 {
				c = ' ' // the checksum's own field
			}
			sum += int64(c)
		}
		want, err := strconv.ParseInt(strings.Trim(string(head[148:156]), " \x00"), 8, 64)
		if err == nil && sum == want || allZero(head) {
			return true
		}
	}
	// A damaged header gets its error from the tar reader.
	return hasAt(head, 257, "ustar") && !isZip(head) && !isGzip(head)
}

func allZero(p []byte) bool { return bytes.Count(p, []byte{0}) == len(p) }

var otherFormats = []struct{ magic, name string }{
	{"BZh", "bzip2"},
	{"\xfd7zXZ\x00", "xz"},
	{"\x28\xb5\x2f\xfd", "zstd"},
	{"\x04\x22\x4d\x18", "lz4"},
	{"LZIP", "lzip"},
	{"\x89LZO", "lzop"},
	{"\x5d\x00\x00", "lzma"},
	{"\x1f\x9d", "compress (.Z)"},
	{"7z\xbc\xaf\x27\x1c", "7z"},
	{"Rar!\x1a\x07", "rar"},
}

// describe says what input is that cannot be read, as the end of a sentence.
func describe(head []byte) string {
	for _, f := range otherFormats {
		if hasAt(head, 0, f.magic) {
			return "is compressed with " + f.name + "; zip, tar and tar.gz are supported"
		}
	}
	switch {
	case len(head) == 0:
		return "is empty"
	case len(head) < blockSize:
		return fmt.Sprintf("is not a zip, tar or tar.gz archive, or is cut off after %d bytes", len(head))
	}
	return "is not a zip, tar or tar.gz archive"
}
