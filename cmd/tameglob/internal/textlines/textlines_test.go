package textlines

import (
	"encoding/binary"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
)

func readAll(r io.Reader, format Format) (items []string, _ error) {
	for item, err := range Read(r, format, new(tameglob.Budget)) {
		if err != nil {
			return items, err
		}
		items = append(items, item.Text)
	}
	return items, nil
}

func encode(text string, order binary.AppendByteOrder) string {
	var b []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		b = order.AppendUint16(b, unit)
	}
	return string(b)
}

func TestEveryWayToSaveAText(t *testing.T) {
	want := []string{"a b", "語", "é🐟", " x", "#y", strings.Repeat("é🐟z", bufferSize/3)}
	for _, end := range []string{"\n", "\r\n", "\r", "\n\n", "\r\n\r\n", "\r\r\n"} {
		for _, last := range []string{"", end} {
			for _, mark := range []string{"", byteOrderMark} {
				text := mark + strings.Join(want, end) + last
				forms := []string{text}
				if mark != "" || end != "\r" {
					forms = append(forms, encode(text, binary.LittleEndian), encode(text, binary.BigEndian))
				}
				for i, form := range forms {
					for _, format := range []Format{Text, PatternsOrNUL} {
						got, err := readAll(iotest.HalfReader(strings.NewReader(form)), format)
						require.NoError(t, err)
						require.True(t, assert.ObjectsAreEqual(want, got), "%q %q %q, encoding %d", mark, end, last, i)
					}
				}
			}
		}
	}
}

func TestInputThatTrickles(t *testing.T) {
	for _, text := range []string{
		"\ufeffa\r\n🐟\n", encode("a\n🐟", binary.LittleEndian), encode("a\n🐟", binary.BigEndian), encode("\ufeffa\n🐟", binary.BigEndian),
	} {
		got, err := readAll(iotest.OneByteReader(strings.NewReader(text)), Text)
		require.NoError(t, err)
		assert.Equal(t, []string{"a", "🐟"}, got)
	}
}

func TestBytesAreKept(t *testing.T) {
	for _, c := range []struct {
		format Format
		in     string
		want   []string
	}{
		{Text, "", nil},
		{Text, "\xff\na\rb\n", []string{"\xff", "a\rb"}},
		{NUL, "", nil},
		{NUL, "\xff\xfe\n\x00\x00a\r\x00b", []string{"\xff\xfe\n", "", "a\r", "b"}},
		{Text, "a \n \n", []string{"a ", " "}},
		{Patterns, "a \t\r\n \nb\\  \nc\\\\ \nd\\", []string{"a", `b\ `, `c\\`, `d\`}},
		{PatternsOrNUL, "a \nb\n", []string{"a", "b"}},
		{PatternsOrNUL, "a\nb\x00c \x00", []string{"a\nb", "c "}},
	} {
		got, err := readAll(strings.NewReader(c.in), c.format)
		require.NoError(t, err)
		assert.Equal(t, c.want, got)
	}
}

func TestRefusals(t *testing.T) {
	for in, want := range map[string]string{
		"a\x00b\x00":                    "line 1 has a NUL byte",
		"ab\ncd\x00e":                   "line 2 has a NUL byte",
		"\xff\xfe\x00\x00a\x00\x00\x00": "line 1 has a NUL byte",
		"\xff\xfea\x00\n\x00b":          "line 2 is not UTF-16, as the text's start is: it ends in the middle",
		"\xff\xfe\x00\xd8a\x00":         "half of a surrogate pair",
		"\xff\xfe\x00\xd8":              "half of a surrogate pair",
	} {
		_, err := readAll(strings.NewReader(in), Text)
		assert.ErrorContains(t, err, want, "%q", in)
	}
}

func TestReadErrorIsNoEnd(t *testing.T) {
	failure := errors.New("failure")
	for _, start := range []string{"a\nhalf", encode("\ufeffa\nhalf", binary.LittleEndian)} {
		got, err := readAll(io.MultiReader(strings.NewReader(start), iotest.ErrReader(failure)), Text)
		assert.Equal(t, []string{"a"}, got)
		assert.ErrorIs(t, err, failure)
	}
	_, err := readAll(iotest.ErrReader(failure), Text)
	assert.ErrorIs(t, err, failure)
}

func TestLongItemsAreUnderTheBudget(t *testing.T) {
	budget := tameglob.NewBudget(tameglob.Limits{MaxPathBytes: 1 << 20})
	fits := strings.Repeat("a", 400_000) + "\n"
	var sizes []int
	var last error
	for item, err := range Read(strings.NewReader(fits+fits+fits+"a"+fits[:400_000]+fits), Text, budget) {
		sizes, last = append(sizes, len(item.Text)), err
	}
	assert.Equal(t, []int{400_000, 400_000, 400_000, 0}, sizes)
	assert.ErrorIs(t, last, tameglob.ErrLimit)
}

func TestItemsKnowTheirLines(t *testing.T) {
	for text, format := range map[string]Format{
		"\ufeffa\r\n\r\n \r\nb": Patterns, "a\r\r\rb\r": Patterns, encode("a\n\n\nb", binary.LittleEndian): Patterns, "a\x00\x00\x00b": PatternsOrNUL,
	} {
		var got []Item
		for item, err := range Read(strings.NewReader(text), format, new(tameglob.Budget)) {
			require.NoError(t, err)
			if item.Text != "" {
				got = append(got, item)
			}
		}
		assert.Equal(t, []Item{{"a", 1}, {"b", 4}}, got, "%q", text)
	}
}

func TestTextInTwoEncodingsIsRefused(t *testing.T) {
	refused := func(text string) {
		t.Helper()
		for _, format := range []Format{Text, Patterns, PatternsOrNUL} {
			for _, r := range []io.Reader{strings.NewReader(text), iotest.HalfReader(strings.NewReader(text))} {
				got, err := readAll(r, format)
				require.ErrorContains(t, err, "UTF-16", "%.80q is read as %.20q", text, got)
			}
		}
	}
	for _, start := range []string{
		"a\n", "**", "*.go", "*.go\n", "*.go\r\n", "*.css\r\n*.js\r\n", "\ufeffa", "é/*\n", "caf\xe9\n", "語/*", strings.Repeat("*.c\n", bufferSize/3),
	} {
		for _, added := range []string{"!b\r\n", "\ufeff!b\r\n", "b\n", "да/*\r\n", "\r\nb"} {
			refused(start + encode(added, binary.LittleEndian))
			refused(start + " " + encode(added, binary.LittleEndian))
		}
	}
	for _, added := range []string{"*.c\n", "*.go\n", "*.go\r\n", "*.c\r\n", "é\nab\n"} {
		refused(encode("\ufeff*.md\r\n", binary.LittleEndian) + added)
	}
	_, err := readAll(strings.NewReader("a\nbc\r\n"+encode("d\r\n", binary.LittleEndian)), Patterns)
	assert.ErrorContains(t, err, "line 3 is in UTF-16")
}

// Some of these have the byte of an LF in them, or nothing but bytes of ASCII.
func TestUTF16OfOtherScriptsIsRead(t *testing.T) {
	for _, text := range []string{"\ufeff中上\n中上", "\ufeffあいうえ\r\n", "\ufeffa\nગુજરાતી", "\ufeff*.ਪੰ", "да\nнет", "語\nb", "é\r\n"} {
		for _, order := range []binary.AppendByteOrder{binary.LittleEndian, binary.BigEndian} {
			got, err := readAll(strings.NewReader(encode(text, order)), Text)
			require.NoError(t, err, text)
			assert.Equal(t, strings.Fields(strings.TrimPrefix(text, byteOrderMark)), got)
		}
	}
}
