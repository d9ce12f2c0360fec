package find_test

import (
	"context"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/find"
	"github.com/tameglob/tameglob/internal/test/testkit"
)

func TestBacktrackingEndsOnWebAssembly(t *testing.T) {
	name := strings.Repeat("a", 60)
	fsys := testkit.Tree{name}.Memory(t)
	_, err := run(fsys, nil, find.Env{}, "-regextype", "pcre", "-regex", `\./(a+)+\1[bc]a`)
	requireLimit(t, err, tameglob.MaxMatchSteps)
	assert.Equal(t, []string{"./" + name}, found(t, fsys, `-regex .*\(.\)\1.*`))
}

func TestContextEndsARunOfSlowMatchesOnWebAssembly(t *testing.T) {
	opts := &tameglob.Options{Limits: tameglob.Limits{MaxMatchSteps: tameglob.Unlimited}, Workers: 1}
	command, err := find.Compile([]string{"-regex", `.*\(.*\).*\1x.`}, opts)
	require.NoError(t, err)
	var tree testkit.Tree
	for i := range 2000 {
		tree = append(tree, strings.Repeat("a", 30)+strconv.Itoa(i))
	}
	fsys := tree.Memory(t)
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	assert.ErrorIs(t, command.Run(ctx, fsys, find.Env{}), context.DeadlineExceeded)
}
