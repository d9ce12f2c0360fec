package archive

import (
	"archive/zip"
	"slices"
	"strings"
	"unicode/utf8"
)

// Some Windows tools separate names with backslashes. But in the code pages of
// Japan and China the same byte, 0x5C, can be the second half of a character:
// 表示.txt is 95 5C 8E A6 2E 74 78 74 in Shift-JIS. A zip does not say which code
// page it is in, so this file works out which backslashes are separators. The
// bytes of a name are never converted.

// A codePage returns the length of the character that starts with the byte
// first, which is not ASCII, or 0 if it has no such character.
type codePage func(first, second byte) int

func shiftJIS(first, second byte) int {
	switch {
	case 0xA1 <= first && first <= 0xDF: // half-width katakana
		return 1
	case first == 0x80, first == 0xA0, first > 0xFC, second < 0x40, second == 0x7F, second > 0xFC:
		return 0
	case second == '\\' && strings.IndexByte("\x82\x85\x86\x88", first) >= 0:
		return 0 // no character has these codes, and in the West 82 is é
	}
	return 2
}

// chinese is Big5 and GBK.
func chinese(first, second byte) int {
	switch {
	case first == 0x80, first == 0xFF, second < 0x40, second == 0x7F, second == 0xFF:
		return 0
	case second == '\\' && first <= 0xA0:
		return 0 // rare in GBK and not in Big5, but the accented letters of the West
	}
	return 2
}

// slashed returns name with its separators as slashes, if it is in the code page.
func (page codePage) slashed(name string) (string, bool) {
	out := []byte(name + "\x00") // so that the last byte has a second
	for i, n := 0, 0; i < len(name); i += n {
		if n = 1; out[i] == '\\' {
			out[i] = '/'
		} else if out[i] >= utf8.RuneSelf {
			if n = page(out[i], out[i+1]); n == 0 {
				return "", false
			}
		}
	}
	return string(out[:len(name)]), true
}

// codePages are those that the names of one archive may be in.
type codePages []codePage

// slashed returns a name from Windows with its separators as slashes.
func (pages codePages) slashed(name string) string {
	if strings.Contains(name, `\`) && !utf8.ValidString(name) {
		for _, page := range pages {
			if slashed, ok := page.slashed(name); ok {
				return slashed
			}
		}
	}
	return strings.ReplaceAll(name, `\`, "/")
}

// separatorsOf looks at all names of an archive, and returns a function that turns
// the separators of one from Windows into slashes.
//
// Most zips separate with slashes, as the format demands. So while each backslash
// can be half of a character in some code page, all are. But once one is surely a
// separator, any other probably is too, and a code page is believed only if every
// name is in it: the Russian мир\ in code page 866 is also good Shift-JIS.
func separatorsOf(files []*zip.File) (slashed func(name string) string) {
	pages := codePages{shiftJIS, chinese}
	// A short name in a code page can be UTF-8 by chance, and then others tell.
	legacy := slices.ContainsFunc(files, func(f *zip.File) bool { return !utf8.ValidString(f.Name) })
	separates := func(f *zip.File) bool {
		if !strings.Contains(f.Name, `\`) || !fromWindows(&f.FileHeader) {
			return false
		}
		mayBeLegacy := !utf8.ValidString(f.Name) || f.NonUTF8 && (legacy || strings.Contains(f.Name, "/"))
		return !mayBeLegacy || !slices.ContainsFunc(pages, func(page codePage) bool {
			slashed, _ := page.slashed(f.Name)
			return slashed == f.Name
		})
	}
	if !slices.ContainsFunc(files, separates) {
		return func(name string) string { return name }
	}
	pages = slices.DeleteFunc(pages, func(page codePage) bool {
		return slices.ContainsFunc(files, func(f *zip.File) bool {
			_, ok := page.slashed(f.Name)
			return !ok && !utf8.ValidString(f.Name)
		})
	})
	return pages.slashed
}
