package fileroots_test

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/fileroots"
	"github.com/tameglob/tameglob/internal/test/testkit"
	"github.com/tameglob/tameglob/vfs"
	"github.com/tameglob/tameglob/vfs/archive"
)

// GNU find lists the files, and every source of the same tree must agree.
func TestEverySourceGivesTheSameRoots(t *testing.T) {
	testkit.NeedBash(t)
	for _, tool := range []string{"zip", "tar", "git", "find"} {
		_, err := exec.LookPath(tool)
		testkit.Need(t, err == nil, tool)
	}
	tree := testkit.Tree{
		"docs/a.md", "docs/a/b.md", "docs/a b.md", "docs/é/語.md", `docs/back\slash.md`, "docs/" + strings.Repeat("long", 40) + "/x.md",
		"docs/.hidden.md", "docs/.h/x.md", "docs/dir.md/x.txt", "docs/link.md -> a/b.md", "docs/broken.md -> none", "docs/sub -> a",
		"lib/c.md", "outside.md",
	}
	dir, out := tree.Disk(t), t.TempDir()
	memory := tree.Memory(t)
	for _, name := range tree {
		if !strings.Contains(name, " -> ") {
			require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte("text of "+name), 0o644))
			require.NoError(t, memory.WriteFile(name, []byte("text of "+name), 0o644))
		}
	}
	want := testkit.Bash(t, dir, `for ns in docs lib; do find $ns -name '.*' -prune -o -name '*.md' -xtype f -printf "$ns:%P\n"; done |
		sort | while read -r ref; do echo "$ref=$(cat "${ref/://}")"; done`)
	require.Equal(t, 8, strings.Count(want, "\n"))
	testkit.Bash(t, dir, `set -e; out=`+testkit.ShellQuote(out)+`
		zip -qry "$out/zip" .; zip -qryD "$out/nodirs" .; tar -cf "$out/a.tar" .; tar -czf "$out/a.tgz" docs lib lib
		export GIT_CONFIG_GLOBAL=/dev/null
		git init -q .; git add .; git -c user.name=test -c user.email=test@example.com commit -qm test
		git archive --prefix top/ -o "$out/git.tar.gz" HEAD; git archive --prefix top/ -o "$out/git.zip" HEAD`)

	host := testkit.Host(t, dir)
	sources := map[string]fs.FS{"host": host, "os.DirFS": os.DirFS(dir), "memory": memory, "overlay": vfs.Overlay(host, nil)}
	for _, name := range []string{"zip.zip", "nodirs.zip", "a.tar", "a.tgz", "git.tar.gz", "git.zip"} {
		fsys, err := archive.Open(t.Context(), filepath.Join(out, name), &archive.Options{StripTop: strings.HasPrefix(name, "git")})
		require.NoError(t, err)
		sources[name] = fsys
	}
	for name, fsys := range sources {
		roots := mustNew(t, fileroots.Root{Namespace: "lib", FS: fsys, Dir: "lib"}, fileroots.Root{Namespace: "docs", FS: fsys, Dir: "docs"})
		var got strings.Builder
		for _, reference := range scan(t, roots, nil) {
			file, err := roots.Resolve(t.Context(), reference, nil)
			require.NoError(t, err, name)
			text, err := file.ReadFile(t.Context())
			require.NoError(t, err, name)
			got.WriteString(reference + "=" + string(text) + "\n")
		}
		assert.Equal(t, want, got.String(), name)
	}
}
