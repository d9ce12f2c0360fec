package glob_test

import (
	"encoding/json"
	"fmt"
	"log"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/glob"
)

func ExamplePattern_UnmarshalText() {
	var config struct{ Sources glob.Pattern }
	if err := json.Unmarshal([]byte(`{"Sources": "src/**/*.go"}`), &config); err != nil {
		log.Fatal(err)
	}
	fmt.Println(config.Sources.Match("src/net/dial.go"))
	// Output: true
}

func TestAPatternSurvivesAConfig(t *testing.T) {
	type config struct {
		Value, Zero  glob.Pattern
		Pointer, Nil *glob.Pattern
		InMap        map[string]glob.Pattern
	}
	harmless := &tameglob.Options{NullGlob: true, Dir: "d", Limits: tameglob.Limits{MaxDepth: 1}}
	text, err := json.Marshal(config{
		Value:   *glob.MustCompile("**/*.go", nil),
		Pointer: glob.MustCompile(`!(a)\*`, harmless),
		InMap:   map[string]glob.Pattern{"k": *glob.MustCompile("é{1,2}", nil)},
	})
	require.NoError(t, err)
	assert.JSONEq(t, `{"Value": "**/*.go", "Zero": "", "Pointer": "!(a)\\*", "Nil": null, "InMap": {"k": "é{1,2}"}}`, string(text))

	back := config{Zero: *glob.MustCompile("a", nil)}
	require.NoError(t, json.Unmarshal(text, &back))
	inMap := back.InMap["k"]
	assert.True(t, back.Value.Match("a/b.go") && back.Pointer.Match("b*") && inMap.Match("é2"))
	assert.False(t, back.Value.Match("a/.b.go") || back.Pointer.Match("a*") || back.Zero.Match("") || back.Zero.Match("a") || back.Nil.Match("a"))
	assert.True(t, back.Zero.IsZero())
	assert.False(t, back.Value.IsZero())
}

func TestTextThatWouldMeanSomethingElseIsRefused(t *testing.T) {
	for name, opts := range map[string]tameglob.Options{
		"DotGlob": {DotGlob: true}, "NoCaseGlob": {NoCaseGlob: true}, "NoGlob": {NoGlob: true}, "NoGlobStar": {NoGlobStar: true},
		"NoExtGlob": {NoExtGlob: true}, "NoBraces": {NoBraces: true}, "Ignore": {Ignore: []string{"a"}},
	} {
		_, err := json.Marshal(glob.MustCompile("*", &opts))
		require.ErrorContains(t, err, "the option "+name+",")
	}
	_, err := json.Marshal(glob.MustCompile("a\xff", nil))
	require.ErrorContains(t, err, "not valid UTF-8")

	p := glob.MustCompile("a", nil)
	require.ErrorIs(t, p.UnmarshalText([]byte(repeat("b", 70_000))), tameglob.ErrLimit)
	assert.True(t, p.Match("a"))
	require.Error(t, (*glob.Pattern)(nil).UnmarshalText([]byte("a")))
}
