package archive_test

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"io"
	"io/fs"
	"slices"
	"strconv"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/internal/test/backendtest"
	"github.com/tameglob/tameglob/vfs"
	"github.com/tameglob/tameglob/vfs/archive"
)

type tree = map[string]string

func TestNames(t *testing.T) {
	for format, build := range formats {
		for _, tt := range []struct {
			members []member
			want    tree
		}{
			{nil, tree{}},
			{[]member{{"./"}, {"./a/./b//c", "1"}}, tree{"a": "/", "a/b": "/", "a/b/c": "1"}},
			{[]member{{"a/b", "1"}, {"a/"}}, tree{"a": "/", "a/b": "1"}},
			{[]member{{"a", "first and long"}, {"./a", "last"}}, tree{"a": "last"}},
			{[]member{{"a", "1"}, {"a/"}, {"a/b", "2"}}, tree{"a": "/", "a/b": "2"}},
			{[]member{{"a/"}, {"a", "-> nowhere"}}, tree{"a": "-> nowhere"}},
			{[]member{{"f", "kept"}, {"l", "-> f"}, {"l", "new"}}, tree{"f": "kept", "l": "new"}},
			{[]member{{`..\a\b`, "1"}, {"caf\xe9", "2"}, {"..a", "3"}}, tree{`..\a\b`: "1", "caf\xe9": "2", "..a": "3"}},
			{[]member{{"PK\x03\x04", "1"}}, tree{"PK\x03\x04": "1"}},
			{[]member{{"\x1f\x8b", "1"}}, tree{"\x1f\x8b": "1"}},
		} {
			assert.Equal(t, tt.want, backendtest.Tree(t, read(t, build(t, tt.members...), nil)), format)
		}
	}
}

func TestRefusedNames(t *testing.T) {
	for format, build := range formats {
		for cause, cases := range map[string][][]member{
			"climb out":        {{{"../x"}}, {{"ok"}, {"a/../../x"}}, {{"../"}}, {{"l", "-> d/e"}, {"l/../x"}}},
			"absolute":         {{{"/etc/x"}}},
			"through the link": {{{"l", "-> .."}, {"l/x"}}, {{"d/"}, {"l", "-> d"}, {"l/sub/x"}}, {{"l/"}, {"l", "-> ."}, {"l/x"}}},
			"through the file": {{{"f"}, {"f/x"}}},
			"not empty":        {{{"d/x"}, {"d", "-> /"}}},
			"root":             {{{"."}}},
		} {
			for _, members := range cases {
				err := refuse(t, build(t, members...), nil)
				assert.ErrorIs(t, err, fs.ErrInvalid, format)
				assert.ErrorContains(t, err, cause, format)
				assert.ErrorContains(t, err, strconv.Quote(members[len(members)-1][0]), format)
			}
		}
	}
	assert.ErrorContains(t, refuse(t, zipOf(t, member{"a\x00\x1b"}), nil), `"a\x00\x1b": its name holds a NUL`)
}

func TestLinksStayInside(t *testing.T) {
	fsys := read(t, tarOf(t, member{"d/f", "in"}, member{"abs", "-> /d/f"}, member{"out", "-> ../../d/f"}), nil)
	data, err := fsys.ReadFile("abs")
	require.NoError(t, err)
	assert.Equal(t, "in", string(data))
	_, err = fsys.ReadFile("out")
	assert.ErrorIs(t, err, fs.ErrNotExist)
	assert.Equal(t, "EROFS", vfs.Code(fsys.Remove("abs")))
}

func TestHardLinks(t *testing.T) {
	fsys := read(t, tarOf(t, member{"a", "old"}, member{"b", "=> ./a"}, member{"b", "=> b"}, member{"a", "new"}), nil)
	assert.Equal(t, tree{"a": "new", "b": "old"}, backendtest.Tree(t, fsys))

	for target, cause := range map[string]string{
		"../d/f": "climb out", "/d/f": "absolute", "d": "is a directory", "later": "no earlier entry", "l/f": "no earlier entry",
	} {
		data := tarOf(t, member{"d/f"}, member{"l", "-> d"}, member{"h", "=> " + target}, member{"later"})
		assert.ErrorContains(t, refuse(t, data, nil), cause)
	}
}

func TestZipFromWindows(t *testing.T) {
	fsys := read(t, windowsZipOf(t, member{`.\a\b.txt`, "1"}, member{`empty\`}, member{"a/c", "2"}), nil)
	assert.Equal(t, tree{"a": "/", "a/b.txt": "1", "a/c": "2", "empty": "/"}, backendtest.Tree(t, fsys))
	for name, mode := range map[string]fs.FileMode{"a/c": 0o644, "empty": fs.ModeDir | 0o755} {
		info, err := fsys.Stat(name)
		require.NoError(t, err)
		assert.Equal(t, mode, info.Mode())
	}
	for name, cause := range map[string]string{`..\x`: "climb out", `\x`: "absolute", `C:\x`: "absolute"} {
		assert.ErrorContains(t, refuse(t, windowsZipOf(t, member{name}), nil), cause)
	}
}

func TestZipUnicodePath(t *testing.T) {
	for sumOf, want := range map[string]string{"caf\x82": "café", "an earlier name": "caf\x82"} {
		extra := binary.LittleEndian.AppendUint32([]byte{0x75, 0x70, 10, 0, 1}, crc32.ChecksumIEEE([]byte(sumOf)))
		data := rawZip(t, zip.FileHeader{Name: "caf\x82", Extra: append(extra, "café"...)}, nil)
		assert.Equal(t, tree{want: ""}, backendtest.Tree(t, read(t, data, nil)))
	}
}

func TestStripTop(t *testing.T) {
	opts := &archive.Options{StripTop: true}
	for format, build := range formats {
		fsys := read(t, build(t, member{"./"}, member{"./p-1/"}, member{"p-1/p-1/a", "1"}), opts)
		assert.Equal(t, tree{"p-1": "/", "p-1/a": "1"}, backendtest.Tree(t, fsys), format)
		assert.ErrorContains(t, refuse(t, build(t, member{"p/a"}, member{"q/b"}), opts), `"q/b": its name is outside the top directory "p"`)
		assert.ErrorContains(t, refuse(t, build(t, member{"README"}), opts), "top directory")
	}
	fsys := read(t, tarOf(t, member{"p/a", "1"}, member{"p/b", "=> p/a"}), opts)
	assert.Equal(t, tree{"a": "1", "b": "1"}, backendtest.Tree(t, fsys))
}

func TestReaders(t *testing.T) {
	want := tree{"a": string(bytes.Repeat([]byte("x"), 1000))}
	var many []member
	for i := range 1500 { // more than one piece of a spooled zip
		many, want[strconv.Itoa(i)] = append(many, member{strconv.Itoa(i), "n"}), "n"
	}
	for format, build := range formats {
		data := build(t, append(many, member{"a", want["a"]})...)
		advanced := bytes.NewReader(slices.Concat([]byte("skip"), data))
		_, err := advanced.Seek(4, io.SeekStart)
		require.NoError(t, err)
		for _, r := range []io.Reader{advanced, iotest.HalfReader(bytes.NewReader(data)), iotest.DataErrReader(bytes.NewReader(data))} {
			fsys, err := archive.Read(t.Context(), r, nil)
			require.NoError(t, err, format)
			assert.Equal(t, want, backendtest.Tree(t, fsys), format)
		}
	}
}

func TestGzipMembersAndPadding(t *testing.T) {
	data := tarOf(t, member{"a", "1"}, member{"b", "2"})
	joined := slices.Concat(gzipped(t, data[:100]), gzipped(t, nil), gzipped(t, data[100:]), make([]byte, 9000))
	assert.Equal(t, tree{"a": "1", "b": "2"}, backendtest.Tree(t, read(t, joined, nil)))
}
