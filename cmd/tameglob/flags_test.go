package main

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/test/testkit"
)

func TestHelpStatesTheDefaults(t *testing.T) {
	for _, l := range limitFlags {
		if l.stat != "" {
			assert.Contains(t, l.usage, fmt.Sprintf("(default %d)", new(tameglob.Budget).Max(l.limit)))
		}
	}
}

func TestJSONLosesNothing(t *testing.T) {
	r := testkit.NewRand(1)
	for range 2000 {
		name := r.Noise(8, "a", `"`, `\`, "\x00", "\n", "\x7f", "\xff", "\xc3", "\xa9", "\ufffd", "\u2028", "\u0085", "🐟")
		var got struct {
			Path  string
			Bytes []byte `json:"path_base64"`
		}
		line := append(appendField([]byte("{"), field{"path", name}), '}')
		require.NoError(t, json.Unmarshal(line, &got))
		require.False(t, strings.ContainsFunc(string(line), controlsDisplay))
		if utf8.ValidString(name) {
			require.Equal(t, name, got.Path)
			require.Nil(t, got.Bytes)
		} else {
			require.Equal(t, name, string(got.Bytes))
		}
	}
}

// Under the default limit, ordinary names give their steps back. Under a flag's
// they add up.
func TestStepsOfAStream(t *testing.T) {
	names := strings.Fields(strings.Repeat(strings.Repeat("a", 1000)+" ", 3000))
	run := func(limit int) error {
		a := newApp()
		a.log.terminal = false
		a.flags.given.Limits.MaxMatchSteps = limit
		a.start()
		left := a.opts.Budget.Max(tameglob.MaxMatchSteps) - 1_000_000 // a third of the names' bytes
		require.NoError(t, a.opts.Budget.Charge(tameglob.MaxMatchSteps, left))
		return a.match("*a*[b]*", names)
	}
	assert.Equal(t, statusNoMatch, run(0))
	assert.ErrorIs(t, run(500_000_000), tameglob.ErrLimit)
}
