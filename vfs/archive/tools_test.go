//go:build linux

package archive_test

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/internal/test/backendtest"
	"github.com/tameglob/tameglob/vfs"
	"github.com/tameglob/tameglob/vfs/archive"
)

var stamp = time.Date(2021, 3, 4, 5, 6, 7, 0, time.UTC)

// need is for a tool that is run through the shell.
func need(t *testing.T, tool string) {
	t.Helper()
	if _, err := exec.LookPath(tool); err != nil {
		backendtest.Missing(t, tool)
	}
}

// project makes a directory with awkward names and links.
func project(t *testing.T) (dir string, host *vfs.HostFS) {
	dir = filepath.Join(t.TempDir(), "project")
	long := strings.Repeat("long", 50)
	for _, name := range []string{
		"README.md", ".env", "src/a.go", "src/b c.go", "src/.hidden/h.md", "docs/é/日本.md", "docs/caf\xe9.md",
		`back\slash.md`, `docs/x\y.md`, "-dash", "[odd]*", long + "/" + long + "/" + long + ".md",
	} {
		require.NoError(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o755))
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(strings.Repeat(name, 9)), 0o644))
	}
	require.NoError(t, os.Chmod(filepath.Join(dir, "src/a.go"), 0o750))
	require.NoError(t, os.Link(filepath.Join(dir, "README.md"), filepath.Join(dir, "src/hard.md")))
	for name, target := range map[string]string{"lib": "src", "docs/up.md": "../README.md", "broken": "none", "loop": "loop", "far": long} {
		require.NoError(t, os.Symlink(target, filepath.Join(dir, name)))
	}
	backendtest.Run(t, dir, "find", ".", "-exec", "touch", "-h", "-d", stamp.Format(time.RFC3339), "{}", "+")
	host, err := vfs.Host(dir)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, host.Close()) })
	return dir, host
}

func TestRealTools(t *testing.T) {
	dir, host := project(t)
	want := backendtest.Tree(t, host)
	t.Setenv("GIT_CONFIG_GLOBAL", os.DevNull)
	t.Setenv("GIT_CONFIG_NOSYSTEM", "1")
	t.Setenv("GIT_DIR", filepath.Join(t.TempDir(), "git"))
	t.Setenv("GIT_WORK_TREE", dir)
	backendtest.Run(t, dir, "git", "init", "-q", "-b", "main")
	backendtest.Run(t, dir, "git", "add", ".")
	backendtest.Run(t, dir, "git", "-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "-qm", "test")

	memory := vfs.NewMemory(nil)
	backendtest.Fill(t, memory, want)
	backendtest.SameExpansions(t, host, memory)
	backendtest.SameExpansions(t, host, vfs.Overlay(host, nil))

	for _, tt := range []struct {
		command         string
		strip, metadata bool
	}{
		{command: "tar -cf OUT .", metadata: true},
		{command: "tar -czf OUT --format=pax .", metadata: true},
		{command: "tar -cJf OUT .", metadata: true},
		{command: "tar -cjf OUT .", metadata: true},
		{command: "tar --zstd -cf OUT .", metadata: true},
		{command: "tar -cf OUT -b 2000 -V label -C .. project", strip: true, metadata: true},
		{command: "tar -cf OUT . src README.md docs", metadata: true},
		{command: "tar -cf OUT --listed-incremental=OUT.state .", metadata: true},
		{command: "zip -qry OUT .", metadata: true},
		{command: "zip -qryD -0 OUT ."},
		{command: "zip -qry -fz OUT .", metadata: true},
		{command: "git archive --format=tar -o OUT HEAD"},
		{command: "git archive --format=tar.gz --prefix=p-1.0/ -o OUT HEAD", strip: true},
		{command: "git archive --format=zip -o OUT HEAD"},
	} {
		t.Run(tt.command, func(t *testing.T) {
			out := filepath.Join(t.TempDir(), "archive.bin")
			args := strings.Fields(tt.command)
			for i := range args {
				args[i] = strings.Replace(args[i], "OUT", out, 1)
			}
			backendtest.Run(t, dir, args[0], args[1:]...)
			fsys, err := archive.Open(t.Context(), out, &archive.Options{StripTop: tt.strip})
			require.NoError(t, err)
			require.Equal(t, want, backendtest.Tree(t, fsys))
			backendtest.SameExpansions(t, host, fsys)
			if tt.metadata {
				for name := range want {
					assertSameMetadata(t, host, fsys, name, args[0] == "tar")
				}
			}
		})
	}
}

func assertSameMetadata(t *testing.T, host, fsys fs.FS, name string, hardLinks bool) {
	want, err := fs.Lstat(host, name)
	require.NoError(t, err)
	got, err := fs.Lstat(fsys, name)
	require.NoError(t, err)
	assert.Equal(t, want.Mode(), got.Mode(), name)
	assert.Equal(t, stamp, got.ModTime().UTC(), name)
	wantMeta, _ := vfs.MetaOf(want)
	gotMeta, _ := vfs.MetaOf(got)
	assert.Equal(t, []uint32{wantMeta.UID, wantMeta.GID}, []uint32{gotMeta.UID, gotMeta.GID}, name)
	if hardLinks && !want.IsDir() {
		assert.Equal(t, wantMeta.Nlink, gotMeta.Nlink, name)
	}
}

func TestOwnersAndSpecialFiles(t *testing.T) {
	dir := t.TempDir()
	require.NoError(t, syscall.Mkfifo(filepath.Join(dir, "fifo"), 0o600))
	fsys := read(t, backendtest.Run(t, dir, "tar", "-c", "--owner=12", "--group=34", "--mode=4755", "fifo"), nil)
	info, err := fsys.Stat("fifo")
	require.NoError(t, err)
	meta, _ := vfs.MetaOf(info)
	assert.Equal(t, fs.ModeSetuid|0o755, info.Mode())
	assert.Equal(t, []uint32{12, 34}, []uint32{meta.UID, meta.GID})
}

func TestSparseFiles(t *testing.T) {
	dir := t.TempDir()
	file := filepath.Join(dir, "f")
	for _, format := range []string{"--format=gnu", "--format=pax"} {
		require.NoError(t, os.WriteFile(file, []byte("head"), 0o644))
		require.NoError(t, os.Truncate(file, 1<<20))
		data, err := read(t, backendtest.Run(t, dir, "tar", "-cS", format, "f"), nil).ReadFile("f")
		require.NoError(t, err)
		assert.True(t, string(data) == "head"+string(make([]byte, 1<<20-4)))

		require.NoError(t, os.Truncate(file, 1<<30))
		assertLimit(t, refuse(t, backendtest.Run(t, dir, "tar", "-cS", format, "f"), nil), archive.MaxArchiveBytes)
	}
}
