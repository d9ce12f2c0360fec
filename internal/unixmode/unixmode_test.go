package unixmode_test

import (
	"io/fs"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/tameglob/tameglob/internal/unixmode"
)

func TestBothWays(t *testing.T) {
	const regularFile = 0o100000 // S_IFREG
	for bits, mode := range map[uint32]fs.FileMode{
		0o0644: 0o644, 0o4755: fs.ModeSetuid | 0o755, 0o2750: fs.ModeSetgid | 0o750, 0o1777: fs.ModeSticky | 0o777,
		0o7000: fs.ModeSetuid | fs.ModeSetgid | fs.ModeSticky,
	} {
		assert.Equal(t, bits, unixmode.Bits(fs.ModeDir|mode))
		assert.Equal(t, mode, unixmode.FileMode(regularFile|bits))
	}
}
