package glob_test

import (
	"context"
	"fmt"
	"log"

	"github.com/tameglob/tameglob/glob"
)

// A sandbox checks that each request stays inside what it allows.
func ExampleCompare() {
	allowed, err := glob.CompileSet([]string{"src/**", "!**/*.key"}, nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, text := range []string{"src/*.go", "src/*", "src/../*.go"} {
		request, err := glob.Compile(text, nil)
		if err != nil {
			log.Fatal(err)
		}
		c, err := glob.Compare(context.Background(), request, allowed, nil)
		switch {
		case err != nil:
			fmt.Println(text, "is too complex:", err)
		case c.Within():
			fmt.Println(text, "is allowed")
		default:
			fmt.Println(text, "would reach", c.OnlyA)
		}
	}
	// Output:
	// src/*.go is allowed
	// src/* would reach src/a.key
	// src/../*.go would reach src/../a.go
}

func ExampleSet_Lint() {
	rules := []string{"cmd/*.go", "**/*.go", "!/tmp", "!vendor"}
	set, err := glob.CompileSet(rules, nil)
	if err != nil {
		log.Fatal(err)
	}
	findings, err := set.Lint(context.Background(), nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, f := range findings {
		fmt.Println(rules[f.Rule], f.Kind, f.By)
	}
	// Output:
	// cmd/*.go overruled [1]
	// !/tmp redundant []
}

func ExampleExplain() {
	e, err := glob.Explain("src/**/*.go", "src/.gen/a.go", nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(e.Segments[0].Meaning)
	fmt.Println(e.Starts, e.Match, e.Mismatch.Kind, e.Mismatch.Segment)
	// Output:
	// the directory "src"
	// [src] false hidden 1
}

func ExampleHints() {
	const rule = "!**.{json}"
	hints, err := glob.Hints(rule, glob.HintContext{InSet: true}, nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, h := range hints {
		fmt.Println(h.Kind, rule[h.Pos:h.End])
	}
	// Output:
	// partial-globstar **
	// literal-braces {json}
}
