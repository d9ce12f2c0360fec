//go:build linux && !tameglob_small

package main

import (
	"database/sql"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/internal/test/s3test"
	"github.com/tameglob/tameglob/vfs/agentfs"
)

// inReachOf returns the command with the SDK pointed at the server.
func inReachOf(t *testing.T, server *s3test.Server, args ...string) *exec.Cmd {
	cmd := process(t, args...)
	cmd.Env = slices.Concat(cmd.Env, server.Env(), []string{"AWS_MAX_ATTEMPTS=1"})
	return cmd
}

func onBucket(t *testing.T, server *s3test.Server, args ...string) *exec.Cmd {
	return inReachOf(t, server, append([]string{"--root", "s3://" + server.Bucket}, args...)...)
}

func TestS3Requests(t *testing.T) {
	t.Parallel()
	server := s3test.Start(t, s3test.Logs())
	for _, c := range []struct {
		subcommand, pattern string
		results, requests   int
	}{
		{"list", "**/*.gz", 30_000, 40},
		{"list", "logs/2026-03-*/**/*.gz", 3100, 32},
		{"list", "logs/2026-03-07/h1?/p3*", 10, 14},
		{"list", "*.txt", 0, 1},
		{"expand", "logs/2026-03-*/**/*.gz", 3100, 32},
		{"expand", "logs/2026-03-07/h1?/p3*", 10, 14},
		{"expand", "plain", 1, 0},
	} {
		got := outcomeOf(t, onBucket(t, server, c.subcommand, c.pattern))
		assert.Empty(t, got.stderr, c)
		assert.Equal(t, c.results, strings.Count(got.stdout, "\n"), c)
		assert.LessOrEqual(t, server.Requests(), c.requests, c)
	}
}

func TestS3Source(t *testing.T) {
	t.Parallel()
	server := s3test.Start(t, map[string]string{"p/a b+%é.md": "", "p/d/c.md": ""})
	source := "s3://" + server.Bucket
	run := func(args ...string) outcome { return outcomeOf(t, inReachOf(t, server, args...)) }

	assert.Equal(t, outcome{stdout: "a b+%é.md\nd/c.md\n"}, run("--root", source+"/p/", "list", "**/*.md"))
	assert.Equal(t, outcome{stdout: "c.md\n"}, run("--mount", "/m="+source, "-C", "/m/p/d", "list", "*"))
	assert.Equal(t, outcome{stdout: "r:d/c.md\n"}, run("--root", source, "--hide", "p/a*", "roots", "r=p"))
	assert.Equal(t, 2, run("--root", source, "-C", "missing", "list", "*").status)
	missing := run("--root", source+"-missing", "list", "*")
	assert.Equal(t, 2, missing.status)
	assert.Contains(t, missing.stderr, "NoSuchBucket")
}

func TestS3KeysLeftOut(t *testing.T) {
	t.Parallel()
	s3test.NeedOwnStore(t)
	server := s3test.Start(t, map[string]string{"a": "", "a/b": "", "q//odd": ""})
	got := outcomeOf(t, onBucket(t, server, "list", "**"))
	assert.Equal(t, outcome{stdout: "a\nq\na/b\n", stderr: got.stderr}, got)
	assert.Regexp(t, `^.*skipping the key "a" .*: a directory has the same name\n.*skipping the key "q//odd" .*: it is no path\n$`, got.stderr)
}

func TestS3RegionAndPayer(t *testing.T) {
	t.Parallel()
	server := s3test.Start(t, map[string]string{"a": ""})
	server.Intercept(func(w http.ResponseWriter, r *http.Request, store http.Handler) {
		switch w.Header().Set("X-Amz-Bucket-Region", "ap-south-2"); {
		case !strings.Contains(r.Header.Get("Authorization"), "/ap-south-2/"):
			s3test.Fail(w, http.StatusMovedPermanently, "PermanentRedirect")
		case r.Header.Get("X-Amz-Request-Payer") != "requester":
			s3test.Fail(w, http.StatusForbidden, "AccessDenied")
		default:
			store.ServeHTTP(w, r)
		}
	})
	assert.Equal(t, outcome{stdout: "a\n"}, outcomeOf(t, onBucket(t, server, "list", "--requester-pays", "*")))
	assert.Contains(t, outcomeOf(t, onBucket(t, server, "list", "*")).stderr, "access denied")
	assert.Contains(t, outcomeOf(t, onBucket(t, server, "list", "--requester-pays", "--no-sign-request", "*")).stderr, "needs signed requests")
}

func TestS3Settings(t *testing.T) {
	t.Parallel()
	server := s3test.Start(t, map[string]string{"a": ""})
	signatures := make(chan string, 100)
	server.Intercept(func(w http.ResponseWriter, r *http.Request, store http.Handler) {
		signatures <- r.Header.Get("Authorization")
		store.ServeHTTP(w, r)
	})
	signature := func(cmd *exec.Cmd, env ...string) string {
		cmd.Env = append(cmd.Env, env...)
		require.Equal(t, outcome{stdout: "a\n"}, outcomeOf(t, cmd))
		return <-signatures
	}
	assert.Contains(t, signature(onBucket(t, server, "list", "*"), "AWS_REGION=eu-west-3"), "/eu-west-3/s3/")
	assert.Contains(t, signature(onBucket(t, server, "list", "*"), "AWS_REGION=", "AWS_ENDPOINT_URL_S3="), "/us-east-1/s3/")
	assert.Empty(t, signature(onBucket(t, server, "list", "--no-sign-request", "*")))

	// The settings are not read unless a source needs them.
	cmd := inReachOf(t, server, "expand", "a")
	cmd.Env = append(cmd.Env, "AWS_PROFILE=missing")
	assert.Equal(t, outcome{stdout: "a\n"}, outcomeOf(t, cmd))
	cmd = onBucket(t, server, "expand", "a")
	cmd.Env = append(cmd.Env, "AWS_PROFILE=missing")
	assert.Contains(t, outcomeOf(t, cmd).stderr, "cannot load the AWS settings")
}

// A refusal below the root is a warning. Any other failure ends the run.
func TestS3Failures(t *testing.T) {
	t.Parallel()
	server := s3test.Start(t, map[string]string{"a/x": "", "b/x": ""})
	for _, c := range []struct {
		prefix, code   string
		http, status   int
		stdout, stderr string
	}{
		{"a/", "AccessDenied", http.StatusForbidden, 0, "b/x\n", `cannot read "a": permission denied`},
		{"", "AccessDenied", http.StatusForbidden, 2, "", "AccessDenied"},
		{"a/", "InternalError", http.StatusInternalServerError, 2, "", "InternalError"},
	} {
		server.Intercept(func(w http.ResponseWriter, r *http.Request, store http.Handler) {
			if strings.HasPrefix(r.URL.Query().Get("prefix"), c.prefix) {
				s3test.Fail(w, c.http, c.code)
				return
			}
			store.ServeHTTP(w, r)
		})
		got := outcomeOf(t, onBucket(t, server, "list", "*/*"))
		assert.Equal(t, outcome{c.stdout, got.stderr, c.status}, got, c)
		assert.Contains(t, got.stderr, c.stderr, c)
	}
}

func TestAgentFSSource(t *testing.T) {
	t.Parallel()
	file := filepath.Join(t.TempDir(), "a?b#c%.db")
	db, err := sql.Open("sqlite3", agentfs.DSN(file, agentfs.ReadWriteCreate))
	require.NoError(t, err)
	fsys, err := agentfs.Create(t.Context(), db, nil)
	require.NoError(t, err)
	require.NoError(t, fsys.WriteFile("docs/a.md", nil, 0o644))
	require.NoError(t, fsys.Symlink("docs/a.md", "link.md"))
	require.NoError(t, db.Close())
	before, err := os.ReadFile(file)
	require.NoError(t, err)

	assert.Equal(t, outcome{stdout: "docs\nlink.md\ndocs/a.md\n"}, outcomeOf(t, process(t, "--root", "agentfs:"+file, "list", "**")))
	assert.Equal(t, outcome{stdout: "r:docs/a.md\nr:link.md\n"}, outcomeOf(t, process(t, "--mount", "/m=agentfs:"+file, "roots", "r=m")))
	after, err := os.ReadFile(file)
	require.NoError(t, err)
	assert.Equal(t, before, after)
}
