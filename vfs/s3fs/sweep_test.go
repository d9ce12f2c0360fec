package s3fs_test

import (
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"math/rand/v2"
	"net/http"
	"path"
	"slices"
	"sort"
	"strings"
	"testing"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/internal/test/backendtest"
	"github.com/tameglob/tameglob/internal/test/s3test"
	"github.com/tameglob/tameglob/internal/test/s3test/madeup"
	"github.com/tameglob/tameglob/vfs"
	"github.com/tameglob/tameglob/vfs/s3fs"
)

// walkPaths returns the paths of a walk in its order. Spaces separate the rules.
func walkPaths(t *testing.T, fsys fs.FS, w expand.Walker, rules string, opts tameglob.Options) (paths []string, _ error) {
	set, err := glob.CompileSet(strings.Fields(rules), &opts)
	require.NoError(t, err)
	for e, err := range w.Walk(t.Context(), fsys, set, &opts) {
		if err != nil {
			return paths, err
		}
		paths = append(paths, e.Path)
	}
	return paths, nil
}

// byDirectory returns a view in which each directory takes a listing of its own.
func byDirectory(fsys fs.FS) fs.FS {
	return vfs.Hook(fsys, vfs.Hooks{Before: func(vfs.Op) error { return nil }})
}

// partitions returns 3,360 keys, each in a directory of its own.
func partitions() (keys []string) {
	for i := range 10 * 12 * 28 {
		keys = append(keys, fmt.Sprintf("t/year=%d/month=%02d/day=%02d/p.parquet", 2016+i/336, 1+i/28%12, 1+i%28))
	}
	return keys
}

func TestRequestsOnPartitions(t *testing.T) {
	objects := named(partitions()...)
	server, fsys := start(t, objects, nil)
	for _, tt := range []struct {
		rules   string
		walker  expand.Walker
		matches int
	}{
		{"**/*.parquet", expand.Walker{}, 3360},
		{"t/*/*/*/*.parquet", expand.Walker{}, 3360},
		{"t/*/*/*/p.parquet", expand.Walker{}, 3360},
		{"t/*/*/day=01/*", expand.Walker{}, 120},
		{"t/year={2016,2017,2018}/month={01,02,03,04}/day={01,02,03,04}/*", expand.Walker{}, 48},
		{"**/*.parquet !**/month=02", expand.Walker{}, 3080},
		{"**/*.parquet", expand.Walker{Depth: 9}, 3360},
		{"**/*.parquet", expand.Walker{GitIgnore: true}, 3360},
		{"t/*/month=*/day=*/p.parquet", expand.Walker{GitIgnore: true}, 3360},
		{"**/*.parquet", expand.Walker{Limit: 10}, 10},
		{"**/*.parquet", expand.Walker{Unordered: true}, 3360},
		{"t/*/*/*/*.parquet", expand.Walker{Unordered: true, GitIgnore: true}, 3360},
	} {
		budget := tameglob.NewBudget(tameglob.Limits{})
		paths, err := walkPaths(t, fsys, tt.walker, tt.rules, tameglob.Options{Budget: budget})
		require.NoError(t, err)
		requests := server.Requests()
		assert.Equal(t, tt.matches, len(paths), tt)
		assert.LessOrEqual(t, requests, 16, tt)
		assert.Equal(t, requests, budget.Used(tameglob.MaxGlobOperations), tt)
	}
	for expression, matches := range map[string]int{
		"t -maxdepth 4 -name *.parquet":              3360,
		"t -name month=02 -prune -o -type f -print":  3080,
		"t -path */day=28/* -print -quit":            1,
		"t -maxdepth 9 -depth -path */month=01/*=2?": 90,
	} {
		assert.Equal(t, matches, strings.Count(backendtest.Find(t, fsys, expression), "\n"), expression)
		assert.LessOrEqual(t, server.Requests(), 16, expression)
	}
}

func TestWrappersKeepSweepsCheap(t *testing.T) {
	bucket := madeup.Of(partitions())
	fsys := direct(t, bucket, nil)
	mounts := vfs.NewMounts(vfs.NewMemory(nil))
	require.NoError(t, mounts.Mount("t", direct(t, madeup.Of([]string{"x"}), nil)))
	require.NoError(t, mounts.Mount("u", fsys))
	changed := vfs.Overlay(fsys, nil)
	require.NoError(t, changed.Remove("t/year=2020/month=05/day=05/p.parquet"))
	guard, err := vfs.Guard(fsys, map[string]vfs.Access{".": vfs.CanList, "t/year=2020": 0})
	require.NoError(t, err)
	hidden := vfs.Shadow(fsys, func(name string) bool { return path.Base(name) == "day=07" }, nil)
	for name, tt := range map[string]struct {
		fsys              fs.FS
		rules             string
		matches, requests int
	}{
		"mounts":  {mounts, "{t,u}/*/*/*/*/*", 3360, 10},
		"overlay": {changed, "t/*/*/*/*", 3359, 75},
		"guard":   {guard, "t/*/*/*/*", 3024, 25},
		"shadow":  {hidden, "t/*/*/*/*", 3240, 10},
		"hook":    {vfs.Hook(fsys, vfs.Hooks{After: func(vfs.Op, error) {}}), "t/*/*/*/*", 3360, 10},
	} {
		bucket.Counts()
		paths, err := walkPaths(t, tt.fsys, expand.Walker{}, tt.rules, tameglob.Options{})
		require.NoError(t, err)
		assert.Equal(t, tt.matches, len(paths), name)
		assert.LessOrEqual(t, bucket.Counts().Requests, tt.requests, name)
	}
}

func TestBracesJumpToEachStart(t *testing.T) {
	var keys []string
	for i := range 15_000 {
		keys = append(keys, fmt.Sprintf("logs/%s-%05d.log", []string{"app", "db", "web"}[i%3], i/3))
	}
	bucket := madeup.Of(append(keys, "logs/.gitignore", "logs/web-0001"))
	bucket.Contents = map[string]string{"logs/.gitignore": "*5.log\n"}
	for _, tt := range []struct {
		rules             string
		walker            expand.Walker
		matches, requests int
	}{
		{"logs/{app,web}-0001*", expand.Walker{}, 21, 2},
		{"logs/db-04* logs/web-0001*", expand.Walker{}, 1011, 4},
		{"logs/{db,web}-0001*", expand.Walker{GitIgnore: true}, 19, 10},
	} {
		paths, err := walkPaths(t, direct(t, bucket, nil), tt.walker, tt.rules, tameglob.Options{})
		require.NoError(t, err)
		assert.Equal(t, tt.matches, len(paths), tt)
		assert.LessOrEqual(t, bucket.Counts().Requests, tt.requests, tt)
	}
}

// A policy may allow only listings of single directories.
func TestRefusedSweepChangesNothing(t *testing.T) {
	server, fsys := start(t, named(partitions()[:28*12]...), nil)
	server.Intercept(deny(func(r *http.Request, _ string) bool { return !r.URL.Query().Has("delimiter") }))
	paths, err := expand.Glob(t.Context(), fsys, "t/*/*/*", nil)
	require.NoError(t, err)
	assert.Len(t, paths, 28*12)
	assert.Equal(t, 1+1+12+1, server.Requests())
}

// flaky fails flat requests, one in ten by a hash of where it starts.
type flaky struct{ s3test.Direct }

func (f flaky) ListObjectsV2(ctx context.Context, in *s3.ListObjectsV2Input, _ ...func(*s3.Options)) (*s3.ListObjectsV2Output, error) {
	place := aws.ToString(in.StartAfter) + aws.ToString(in.ContinuationToken)
	if in.Delimiter == nil && place != "" && crc32.ChecksumIEEE([]byte(place))%10 == 0 {
		return nil, errFlaky
	}
	return f.Direct.ListObjectsV2(ctx, in)
}

var errFlaky = errors.New("made-up failure")

// Tiny pages and awkward names bring a small tree into every corner: jumps,
// splits, and sweeps that stop or fail. A memory file system with the same files
// gives the answers.
func TestSweepsChangeNoAnswer(t *testing.T) {
	rng := rand.New(rand.NewPCG(14, 1))
	segments := []string{"*", "*", "**", "**", "a*", "{a,b}", "{a.,b,一}*", "a", "?", "a.t", "*t", "{a,a0,a-}", "..", "."}
	pattern := func() string {
		parts := make([]string, 1+rng.IntN(4))
		for i := range parts {
			parts[i] = segments[rng.IntN(len(segments))]
		}
		return strings.Join(parts, "/") + []string{"", "", "", "/"}[rng.IntN(4)]
	}
	for round := range *rounds * 40 {
		keys := append(awkwardKeys(rng, rng.IntN(600)), "a0/a.t", "a-/b", "empty/")
		ignores := map[string]string{".gitignore": "/b/\n", "a/.gitignore": "a.*\n", "a0/a/.gitignore": "*\n!a\n"}
		for name := range ignores {
			keys = append(keys, name)
		}
		files := map[string]string{}
		for name, isDir := range treeOf(keys) {
			if files[name] = ignores[name]; isDir {
				files[name] = "/"
			}
		}
		memory := vfs.NewMemory(nil)
		backendtest.Fill(t, memory, files)
		bucket := madeup.Of(keys)
		bucket.PageSize, bucket.Contents = []int{2, 5, 20, 100}[rng.IntN(4)], ignores
		fsys := direct(t, bucket, nil)
		failing, err := s3fs.New(flaky{s3test.Direct{Bucket: bucket}}, "made-up", nil)
		require.NoError(t, err)
		views := []fs.FS{fsys, fsys, failing}

		for range 12 {
			rules := []string{pattern(), pattern() + " " + pattern(), pattern() + " !" + pattern()}[rng.IntN(3)]
			w := expand.Walker{GitIgnore: rng.IntN(4) == 0, Unordered: rng.IntN(3) == 0}
			if rng.IntN(4) == 0 {
				w.Depth = 1 + rng.IntN(3)
			}
			if !w.Unordered && rng.IntN(4) == 0 {
				w.Limit = 1 + rng.IntN(100)
			}
			about := fmt.Sprintf("round %d: %s %+v", round, rules, w)
			want, err := walkPaths(t, memory, w, rules, tameglob.Options{})
			require.NoError(t, err)
			got, err := walkPaths(t, views[rng.IntN(len(views))], w, rules, tameglob.Options{Workers: 1 + rng.IntN(4)})
			if errors.Is(err, errFlaky) { // only the flat listing that ** asks for may fail a walk
				require.Contains(t, rules, "**")
				continue
			}
			require.NoError(t, err, about)
			if w.Unordered {
				slices.Sort(want)
				slices.Sort(got)
			}
			require.Equal(t, want, got, about)

			word := []string{pattern()}
			want, err = expand.Words(t.Context(), memory, word, nil)
			require.NoError(t, err)
			got, err = expand.Words(t.Context(), fsys, word, nil)
			require.NoError(t, err)
			require.Equal(t, want, got, "round %d: %s", round, word)
		}
		for _, expression := range []string{". -name a.t", ". -maxdepth 3 -empty", ". -name a -prune -o -type f -print", ". -depth -mindepth 2 -path ./a*/b"} {
			require.Equal(t, backendtest.Find(t, memory, expression), backendtest.Find(t, fsys, expression), "round %d: %s", round, expression)
		}
	}
}

// randomLayout returns up to about size keys below r. Each level has its own
// breadth, and some directories are far larger than their neighbours.
func randomLayout(rng *rand.Rand, size int) (keys []string) {
	var fill func(dir string, size, depth int)
	var breadth, skew [6]int
	for i := range breadth {
		breadth[i], skew[i] = []int{1, 2, 5, 12, 40, 300, 3000}[rng.IntN(7)], rng.IntN(4)
	}
	levels, files := 1+rng.IntN(6), rng.IntN(3)
	fill = func(dir string, size, depth int) {
		own := min(files, size)
		if depth == levels || size < 2 {
			own = max(size, 1)
		}
		for i := range own {
			keys = append(keys, fmt.Sprintf("%sf%06d.%s", dir, i, []string{"gz", "txt"}[min(i%7, 1)]))
		}
		if size -= own; size <= 0 {
			return
		}
		weights, sum := make([]int, min(breadth[depth], size)), 0
		for i := range weights {
			weights[i] = 1
			if skew[depth] == 1 && rng.IntN(10) == 0 || skew[depth] == 2 && i < len(weights)/8 {
				weights[i] = 300
			}
			sum += weights[i]
		}
		for i, weight := range weights {
			fill(fmt.Sprintf("%s%c%04d/", dir, 'a'+i*3/len(weights), i), size*weight/sum, depth+1)
		}
	}
	fill("r/", size, 0)
	return keys
}

func TestRequestsStayNearTheCheaperWay(t *testing.T) {
	segments := []string{"*", "*", "*", "*", "**", "a*", "[bc]*", "*1", "a0000", "{a0000,b0001,c0002}", "*.gz", "f000000.gz", "{a,c}*"}
	worst := 0.0
	for round := range *rounds * 12 {
		rng := rand.New(rand.NewPCG(14, uint64(round)))
		bucket := madeup.Of(randomLayout(rng, []int{3000, 20_000, 60_000}[rng.IntN(3)]**scale))
		fsys, flat := direct(t, bucket, nil), (bucket.Len+999)/1000
		for range 6 {
			rules := "r"
			for range 1 + rng.IntN(5) {
				rules += "/" + segments[rng.IntN(len(segments))]
			}
			rules += []string{"", "", "", " !**/b*", " !r/*/a*"}[rng.IntN(5)]
			w := []expand.Walker{{}, {}, {}, {Depth: 4}, {GitIgnore: true}, {Unordered: true}, {Unordered: true}, {Limit: 1e9}}[rng.IntN(8)]
			opts := tameglob.Options{Limits: tameglob.Limits{MaxGlobOperations: tameglob.Unlimited}}
			want, err := walkPaths(t, byDirectory(fsys), w, rules, opts)
			require.NoError(t, err)
			plain := bucket.Counts().Requests
			got, err := walkPaths(t, fsys, w, rules, opts)
			require.NoError(t, err)
			requests := bucket.Counts().Requests
			if w.Unordered {
				slices.Sort(want)
				slices.Sort(got)
			}
			about := fmt.Sprintf("round %d: %s %+v: %d requests; %d flat, %d by directory", round, rules, w, requests, flat, plain)
			require.True(t, slices.Equal(want, got), about)
			assert.LessOrEqual(t, requests, 3*min(flat, plain)+20, about)
			if ratio := float64(requests-20) / float64(min(flat, plain)); ratio > worst {
				worst = ratio
				t.Logf("%.2f times, and 20: %s", ratio, about)
			}
		}
	}
}

// lopsided returns a bucket of directories r/dNNNN, each with a file x.gz and
// size(i) keys in subdirectories, half before that file and half after.
func lopsided(dirs int, size func(i int) int) *madeup.Bucket {
	ends := make([]int, dirs+1)
	for i := range dirs {
		ends[i+1] = ends[i] + 1 + size(i)
	}
	return &madeup.Bucket{Len: ends[dirs], Key: func(n int) string {
		i := sort.SearchInts(ends, n+1) - 1
		switch n -= ends[i]; {
		case n < size(i)/2:
			return fmt.Sprintf("r/d%04d/a%03d/%07d", i, n/2000, n)
		case n == size(i)/2:
			return fmt.Sprintf("r/d%04d/x.gz", i)
		}
		return fmt.Sprintf("r/d%04d/z/%07d", i, n)
	}}
}

func TestLayoutsThatFavourOneWay(t *testing.T) {
	largeIf := func(large func(i int) bool) func(int) int {
		return func(i int) int { return map[bool]int{true: 20_000}[large(i)] }
	}
	for name, size := range map[string]func(int) int{
		"all large":     largeIf(func(int) bool { return true }),
		"large first":   largeIf(func(i int) bool { return i < 3 }),
		"large last":    largeIf(func(i int) bool { return i > 300 }),
		"every other":   largeIf(func(i int) bool { return i%2 == 0 }),
		"every 100th":   largeIf(func(i int) bool { return i%100 == 0 }),
		"a page each":   func(int) int { return 1000 },
		"a tenth each":  func(int) int { return 100 },
		"one enormous":  func(i int) int { return map[int]int{200: 1_000_000}[i] },
		"growing":       func(i int) int { return i * i / 20 },
		"in long waves": func(i int) int { return i / 50 % 2 * 1500 },
	} {
		bucket := lopsided(400, size)
		fsys, flat := direct(t, bucket, nil), (bucket.Len+999)/1000
		const plain = 1 + 400
		for rules, w := range map[string]expand.Walker{"r/*/*.gz": {}, "r/*/x.gz": {}, "r/**/*.gz !**/{a*,z}": {Unordered: true}} {
			paths, err := walkPaths(t, fsys, w, rules, tameglob.Options{})
			require.NoError(t, err)
			assert.Equal(t, 400, len(paths), "%s, %s", name, rules)
			assert.LessOrEqual(t, bucket.Counts().Requests, 3*min(flat, plain)/2+20, "%s, %s", name, rules)
		}
	}
}

// No sieve can foresee what an ignore file or -prune will leave out.
func TestSweepsStayOutOfWhatIsSkipped(t *testing.T) {
	keys := []string{".gitignore"}
	for i := range 30 {
		keys = append(keys, fmt.Sprintf("p%02d/main.js", i))
	}
	few := madeup.Of(keys)
	const each = 300_000
	bucket := &madeup.Bucket{Len: 1 + 30*each, Contents: map[string]string{".gitignore": "modules\n"}, Key: func(i int) string {
		if i == 0 || (i-1)%each == 0 {
			return few.Key((i + each - 1) / each)
		}
		return fmt.Sprintf("p%02d/modules/m%06d/index.js", (i-1)/each, (i-1)%each)
	}}
	fsys := direct(t, bucket, nil)
	for _, w := range []expand.Walker{{GitIgnore: true}, {GitIgnore: true, Unordered: true}} {
		paths, err := walkPaths(t, fsys, w, "**/*.js", tameglob.Options{})
		require.NoError(t, err)
		assert.Len(t, paths, 30)
		assert.LessOrEqual(t, bucket.Counts().Requests, 80)
	}
	assert.Equal(t, 30, strings.Count(backendtest.Find(t, fsys, ". -name modules -prune -o -name *.js -print"), "\n"))
	assert.LessOrEqual(t, bucket.Counts().Requests, 80)
}

// The key of a file "log" follows those of all its "log-…", though its name comes first.
func TestLimitKeepsTheOrderOfNames(t *testing.T) {
	for _, more := range [][]string{nil, {"log"}, {"log/x"}, {"log-0000", "a"}, {"log-0001/x", "log-0001-/x"}} {
		keys := slices.Clone(more)
		for i := range 200 {
			keys = append(keys, fmt.Sprintf("log-%04d.txt", i))
		}
		bucket := madeup.Of(keys)
		bucket.PageSize = 3
		fsys := direct(t, bucket, nil)
		entries, err := fsys.ReadDir(".")
		require.NoError(t, err)
		bucket.Counts()
		paths, err := walkPaths(t, fsys, expand.Walker{Limit: 8}, "*", tameglob.Options{})
		require.NoError(t, err)
		require.Len(t, paths, 8)
		for i, path := range paths {
			assert.Equal(t, entries[i].Name(), path, more)
		}
		if more == nil {
			assert.LessOrEqual(t, bucket.Counts().Requests, 6)
		}
	}
}

// An object store under a Shadow can show pages of nothing but hidden keys.
func TestSweepsUnderAShadow(t *testing.T) {
	rng := rand.New(rand.NewPCG(14, 3))
	hide := func(name string) bool { return path.Base(name) == "a." || name == "a0" }
	for round := range *rounds * 30 {
		bucket := madeup.Of(awkwardKeys(rng, 800))
		bucket.PageSize = 2 + rng.IntN(20)
		fsys := vfs.Shadow(direct(t, bucket, nil), hide, nil)
		for _, rules := range []string{"**", "*/*/a*", "**/{a.t,b}* !**/a-"} {
			want, err := walkPaths(t, byDirectory(fsys), expand.Walker{}, rules, tameglob.Options{})
			require.NoError(t, err)
			got, err := walkPaths(t, fsys, expand.Walker{Unordered: round%2 == 0}, rules, tameglob.Options{})
			require.NoError(t, err)
			require.Equal(t, slices.Sorted(slices.Values(want)), slices.Sorted(slices.Values(got)), "round %d: %s", round, rules)
		}
	}
}
