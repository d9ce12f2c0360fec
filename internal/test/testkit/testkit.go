// Package testkit has what the tests of several packages share: seeded
// generators, the real tools that are the references, a reference matcher, and
// a file system that counts and fails on demand.
package testkit

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// Rand is a seeded source of test data.
type Rand struct{ *rand.Rand }

// NewRand returns the source for a seed. The variable TAMEGLOB_SEED, a number,
// moves all tests to other seeds.
func NewRand(seed uint64) Rand {
	other, _ := strconv.ParseUint(os.Getenv("TAMEGLOB_SEED"), 10, 64) // unset is 0
	return Rand{rand.New(rand.NewPCG(seed, other))}
}

// Pick returns one of the choices.
func (r Rand) Pick(choices ...string) string { return choices[r.IntN(len(choices))] }

// OneIn is true one time in n.
func (r Rand) OneIn(n int) bool { return r.IntN(n) == 0 }

// Need skips a test whose reference is missing, except in CI, where it fails.
// The references are Linux's own tools, so CI on another platform skips too.
func Need(t testing.TB, ok bool, what string) {
	t.Helper()
	if ok {
		return
	}
	if os.Getenv("CI") != "" && runtime.GOOS == "linux" {
		t.Fatalf("CI needs %s", what)
	}
	if !Has(Processes) {
		t.Skipf("needs %s, and %s has no %s", what, runtime.GOOS, Processes)
	}
	t.Skipf("needs %s", what)
}

// NeedBash needs the reference shell: bash 5.2, on Linux.
func NeedBash(t testing.TB) {
	t.Helper()
	out, err := exec.Command("bash", "-c", "echo $BASH_VERSION").Output()
	Need(t, err == nil && runtime.GOOS == "linux" && bytes.HasPrefix(out, []byte("5.2.")), "bash 5.2 on Linux")
}

// Bash runs a script in dir under the C.UTF-8 locale and returns its output.
func Bash(t testing.TB, dir, script string) string {
	t.Helper()
	// Files spare bash a system call for each byte read and each word written.
	scratch := t.TempDir()
	in, outFile := filepath.Join(scratch, "script"), filepath.Join(scratch, "out")
	require.NoError(t, os.WriteFile(in, []byte("exec >"+ShellQuote(outFile)+"\n"+script+"\ntrue\n"), 0o600))
	cmd := exec.Command("bash", "--norc", "--noprofile", in)
	cmd.Dir, cmd.Env = dir, []string{"LC_ALL=C.UTF-8"}
	require.NoError(t, cmd.Run())
	out, err := os.ReadFile(outFile)
	require.NoError(t, err)
	return string(out)
}

// ShellQuote returns s as one word for bash.
func ShellQuote(s string) string { return "'" + strings.ReplaceAll(s, "'", `'\''`) + "'" }

// Testdata returns the path of a file in the module's testdata directory, from
// a package directly below the module's root.
func Testdata(name string) string { return filepath.Join("..", "testdata", name) }

// Recording reports whether tests should rewrite their recorded answers.
func Recording() bool { return os.Getenv("TAMEGLOB_RECORD") != "" }

// Record writes value to a compressed JSON file in testdata.
func Record[T any](t testing.TB, name string, value T) {
	t.Helper()
	var data bytes.Buffer
	z, err := gzip.NewWriterLevel(&data, gzip.BestCompression)
	require.NoError(t, err)
	require.NoError(t, json.NewEncoder(z).Encode(value))
	require.NoError(t, z.Close())
	require.NoError(t, os.WriteFile(Testdata(name), data.Bytes(), 0o644))
}

// Recorded reads what Record wrote.
func Recorded[T any](t testing.TB, name string) (value T) {
	t.Helper()
	data, err := os.ReadFile(Testdata(name))
	require.NoError(t, err)
	z, err := gzip.NewReader(bytes.NewReader(data))
	require.NoError(t, err)
	data, err = io.ReadAll(z)
	require.NoError(t, err)
	require.NoError(t, json.Unmarshal(data, &value))
	return value
}

// Bytes is a string that keeps bytes that are not UTF-8 through JSON.
type Bytes string

// MarshalText writes the string with Go's escapes.
func (b Bytes) MarshalText() ([]byte, error) {
	quoted := strconv.Quote(string(b))
	return []byte(quoted[1 : len(quoted)-1]), nil
}

// UnmarshalText undoes MarshalText.
func (b *Bytes) UnmarshalText(text []byte) error {
	s, err := strconv.Unquote(`"` + string(text) + `"`)
	*b = Bytes(s)
	return err
}

// Convert converts between slices of string types.
func Convert[To, From ~string](in []From) []To {
	out := make([]To, len(in))
	for i, s := range in {
		out[i] = To(s)
	}
	return out
}
