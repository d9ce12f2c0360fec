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

func ExampleMatcher_Prefix() {
	const path = "usr/share/doc"
	m, err := extglob.Compile("*/", nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, longest := range []bool{false, true} { // ${path#*/} and ${path##*/}
		end, err := m.Prefix(path, longest, nil)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(path[max(end, 0):])
	}
	// Output:
	// share/doc
	// doc
}

func ExampleMatcher_Suffix() {
	const name = "site.tar.gz"
	m, err := extglob.Compile(".*", nil)
	if err != nil {
		log.Fatal(err)
	}
	start, err := m.Suffix(name, true, nil) // ${name%%.*}
	if err != nil {
		log.Fatal(err)
	}
	if start >= 0 {
		fmt.Println(name[:start])
	}
	// Output: site
}

func ExampleMatcher_FindAll() {
	m, err := extglob.Compile("+([0-9])", nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(m.FindAll("go1.26.8", -1, nil))
	// Output: [[2 3] [4 6] [7 8]] <nil>
}

func ExampleQuote() {
	m, err := extglob.Compile("+(["+extglob.Quote("a-z")+"])", nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(m, m.Match("z-a"), m.Match("b"))
	// Output: +([a\-z]) true false
}
