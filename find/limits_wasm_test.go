package find_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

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
