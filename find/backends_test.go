package find_test

import (
	"io/fs"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/find"
	"github.com/tameglob/tameglob/internal/test/s3test"
	"github.com/tameglob/tameglob/internal/test/testkit"
	"github.com/tameglob/tameglob/vfs"
	"github.com/tameglob/tameglob/vfs/archive"
	"github.com/tameglob/tameglob/vfs/s3fs"
)

func TestSameLinesOnDiskInMemoryAndInAnArchive(t *testing.T) {
	t.Parallel()
	_, err := exec.LookPath("tar")
	testkit.Need(t, err == nil && haveGNU(), "GNU's tools")
	printed := 0
	for seed := range uint64(10) {
		g := generator{
			Rand:    testkit.NewRand(seed),
			tests:   slices.Concat(nameTests, statusTests[:2], []func(generator) []string{xtypeTest}),
			actions: []string{"-print", "-prune", `-printf %p|%y%Y|%l|%m\n`},
		}
		tree := g.Tree(40, true)
		dir, file := tree.Under("t").Disk(t), filepath.Join(t.TempDir(), "tree.tar.gz")
		furnish(t, g.Rand, dir)
		require.NoError(t, exec.Command("tar", "-C", dir, "-czf", file, "t").Run())
		packed, err := archive.Open(t.Context(), file, nil)
		require.NoError(t, err)
		disk, memory := testkit.Host(t, dir), vfs.NewMemory(nil)
		require.NoError(t, vfs.Copy(memory, "t", disk, "t"))
		require.NoError(t, fs.WalkDir(disk, "t", func(name string, e fs.DirEntry, err error) error {
			if err != nil || e.Type() == fs.ModeSymlink {
				return err
			}
			info, err := e.Info()
			require.NoError(t, err)
			return memory.Chmod(name, info.Mode()) // with the setuid, setgid and sticky bits
		}))
		for range 40 {
			args := slices.Concat([]string{g.Pick("-P", "-L", "-H"), "t"}, g.options(), g.expression(3))
			want, wantErr := run(disk, nil, find.Env{}, args...)
			printed += min(len(want), 1)
			for name, fsys := range map[string]fs.FS{"memory": memory, "archive": packed} {
				got, err := run(fsys, nil, find.Env{}, args...)
				require.Equal(t, want, got, "%s: %q", name, args)
				require.Equal(t, wantErr == nil, err == nil, "%s: %q: %v, %v", name, args, wantErr, err)
			}
		}
	}
	assert.Greater(t, printed, 150)
}

func TestS3CostsOnlyTheFlatListing(t *testing.T) {
	t.Parallel()
	objects := map[string]string{}
	for key := range s3test.Logs() {
		if strings.HasPrefix(key, "logs/2026-03-0") {
			objects[key] = key[:key[len(key)-4]%3]
		}
	}
	server := s3test.Start(t, objects)
	bucket, err := s3fs.New(server.Client(), server.Bucket, nil)
	require.NoError(t, err)
	memory, err := vfs.MemoryFrom(objects, nil)
	require.NoError(t, err)
	for line, most := range map[string]int{
		`. -type f -size +1c -mtime -1 -printf %p:%s\n`: 2,
		"logs/2026-03-07 -depth -name *.gz -size -1":    3,
		". -type d ! -empty":                            3,
		". -depth -type d ! -empty":                     2,
		"logs -maxdepth 1":                              3,
	} {
		server.Requests()
		want := found(t, memory, line)
		assert.NotEmpty(t, want, line)
		assert.Equal(t, want, found(t, bucket, line), line)
		assert.LessOrEqual(t, server.Requests(), most, line)
	}
}
