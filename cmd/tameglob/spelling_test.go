package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/vfs"
)

func TestHidingFollowsTheSystemsRules(t *testing.T) {
	for system, anyCase := range map[string]bool{"linux": false, "darwin": true, "windows": true} {
		a := newApp()
		a.ctx, a.opts, a.flags.root, a.flags.hide = t.Context(), new(tameglob.Options), "memory", []string{"src/.env", "[[:upper:]]*.key"}
		set, err := a.hidden(vfs.NewMemory(nil), hidingRulesOf(system))
		require.NoError(t, err)
		assert.True(t, set.Match("src/.env"), system)
		assert.Equal(t, anyCase, set.Match("SRC/.Env"), system)
		assert.Equal(t, anyCase, set.Match("a.key"), system)

		for pattern, bad := range map[string]bool{
			".env.": true, "a /b": true, ".env::$DATA": true, "*.": true,
			"../.env": false, "/D:/a": false, "/host:share/a": false, "[[:upper:]]*": false, "{/D:/a,b}": false,
		} {
			_, err := hidingRulesOf(system).check(pattern)
			assert.Equal(t, bad && system == "windows", err != nil, "%s on %s", pattern, system)
		}
		warning, err := hidingRulesOf(system).check("grün")
		require.NoError(t, err)
		assert.Equal(t, system == "darwin", warning != "", system)
	}
}
