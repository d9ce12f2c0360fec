//go:build linux && tameglob_small

package main

import (
	"os/exec"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestSmallBuildSaysWhatItLacks(t *testing.T) {
	t.Parallel()
	for source, what := range map[string]string{"s3://": "S3", "agentfs:a.db": "AgentFS"} {
		for _, flag := range []string{"--root=", "--mount=/m="} {
			got := outcomeOf(t, process(t, flag+source, "list", "*"))
			assert.Equal(t, 2, got.status)
			assert.Contains(t, got.stderr, "cannot read "+what+", since it was built with -tags tameglob_small")
		}
	}
}

func TestSmallBuildLinksNeitherSDKNorSQLite(t *testing.T) {
	t.Parallel()
	packages, err := exec.Command("go", "list", "-tags", "tameglob_small", "-deps", ".").Output()
	require.NoError(t, err)
	assert.Contains(t, string(packages), "vfs/archive")
	assert.NotRegexp(t, `aws|sql|net/http`, string(packages))
}
