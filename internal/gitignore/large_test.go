package gitignore

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/test/testkit"
)

func TestALargeFileDecidesAsASmallOne(t *testing.T) {
	r := testkit.NewRand(7)
	letters := strings.Fields("a a b A ab abc . é É \xc3 \xa9 K \u212a")
	wild := append(strings.Fields(`* * ** ? [ab] [!a] [A-B] [[:upper:]] [é] \A \* / / /`), letters...)
	decided := 0
	for range 300 {
		source := Source{IgnoreCase: r.OneIn(3)}
		for range 1 + r.IntN(20) {
			source.Text += r.Pick("", "", "!") + r.Pick(wild...) + r.Noise(4, wild...) + "\n"
		}
		small, err := Parse(source, meter.New(t.Context(), nil))
		require.NoError(t, err)
		rules := source.Text
		source.Text += strings.Repeat(" ", 5000)
		large, err := Parse(source, meter.New(t.Context(), nil))
		require.NoError(t, err)
		require.True(t, large.machine.HasTables() && !small.machine.HasTables())
		for range 200 {
			path := r.Pick(letters...) + r.Noise(5, append(letters, "/", "/")...)
			want := small.Decide(path, nil)
			if got := large.Decide(path, nil); got != want {
				t.Fatalf("%q under %q, ignoring case %v: want %v, got %v", path, rules, source.IgnoreCase, want, got)
			}
			decided += min(want.Line, 1)
		}
	}
	assert.Greater(t, decided, 10_000)
}

// The default limit must do for 50,000 rules. This takes a tenth of both.
func TestALargeFileStaysWithinTheLimit(t *testing.T) {
	var text strings.Builder
	name := func(i int) string { return fmt.Sprintf("%x-%x", uint64(i)*0x9e3779b97f4a7c15, i) }
	for i := range 5000 {
		fmt.Fprintf(&text, []string{"/out/%s.o\n", "%s.o\n", "%s*\n", "*%s.[oa]\n"}[i%4], name(i))
	}
	m := meter.For(tameglob.NewBudget(tameglob.Limits{MaxMatchSteps: 50_000_000}))
	f, err := Parse(Source{Text: text.String()}, &m)
	require.NoError(t, err)
	for i := range 5000 {
		require.Equal(t, i+1, f.Decide("out/"+name(i)+".o", &m).Line)
	}
}
