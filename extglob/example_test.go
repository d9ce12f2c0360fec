package extglob_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/extglob"
)

func ExampleCompile() {
	m, err := extglob.Compile("v+([0-9]).+([0-9])!(*-rc*)", nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(m.Match("v1.26"), m.Match("v1.26-rc1"))
	// Output: true false
}

func ExampleMatcher_MatchBudget() {
	m, err := extglob.Compile("+(a|aa|+(a))b", nil) // bash does not finish this
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(m.MatchBudget(strings.Repeat("a", 200), nil))
	fmt.Println(m.MatchBudget("aaaaaaaab", tameglob.NewBudget(tameglob.Limits{MaxMatchSteps: 5})))
	// Output:
	// false <nil>
	// false limit MaxMatchSteps (5) exceeded at "aaaaaaaab"
}
