//go:build linux && !tameglob_small

package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A database is never made, and a file that is none is left alone.
func TestBadSourcesOfTheFullBuild(t *testing.T) {
	t.Parallel()
	missing, text := filepath.Join(t.TempDir(), "new.db"), filepath.Join(t.TempDir(), "text")
	require.NoError(t, os.WriteFile(text, []byte("some text\n"), 0o644))
	for source, cause := range map[string]string{
		"agentfs:" + missing: "no such file",
		"agentfs:" + text:    "not an AgentFS database",
		"agentfs:":           "needs a file",
		"s3://":              "needs a bucket", // before the SDK is touched
	} {
		got := outcomeOf(t, process(t, "--root", source, "list", "*"))
		assert.Equal(t, 2, got.status, source)
		assert.Contains(t, got.stderr, cause)
	}
	assert.NoFileExists(t, missing)
	data, err := os.ReadFile(text)
	require.NoError(t, err)
	assert.Equal(t, "some text\n", string(data))
}
