package main

import (
	"fmt"
	"log"
	"math"
	"runtime"
	"slices"
	"strings"
	"time"
)

// A runner does some work once. It returns a function that gives its answer,
// which is not timed, or nil if the work has none.
type runner func() (answer func() []string)

// race lets the runners take turns, and returns each one's median time in
// nanoseconds. All must give the same answer, every time. A nil runner gets NaN.
func race(what string, rounds int, runners ...runner) []float64 {
	times := make([][]float64, len(runners))
	var want []string
	answered := false
	for range rounds + 1 { // the first turn warms up
		for i, run := range runners {
			if run == nil {
				times[i] = append(times[i], math.NaN())
				continue
			}
			runtime.GC()
			start := time.Now()
			answer := run()
			times[i] = append(times[i], float64(time.Since(start)))
			if answer == nil {
				continue
			}
			if got := answer(); !answered {
				want, answered = slices.Clone(got), true
			} else if !slices.Equal(got, want) {
				log.Panicf("%s: runner %d has another answer than the first: %d lines against %d", what, i, len(got), len(want))
			}
		}
	}
	medians := make([]float64, len(runners))
	for i := range times {
		medians[i] = median(times[i][1:])
	}
	return medians
}

// alone times runners whose answers differ. They still take turns.
func alone(rounds int, runs ...func()) []float64 {
	var runners []runner
	for _, run := range runs {
		runners = append(runners, func() func() []string { run(); return nil })
	}
	return race("", rounds, runners...)
}

func median(values []float64) float64 {
	slices.Sort(values)
	return values[len(values)/2]
}

func geometricMean(values []float64) float64 {
	sum := 0.0
	for _, v := range values {
		sum += math.Log(v)
	}
	return math.Exp(sum / float64(len(values)))
}

// visible sorts paths and drops the hidden ones, which some peers cannot skip.
func visible(paths []string) func() []string {
	return func() []string {
		paths = slices.DeleteFunc(paths, func(p string) bool { return p == "" || p[0] == '.' || strings.Contains(p, "/.") })
		slices.Sort(paths)
		return paths
	}
}

func table(title string, columns ...string) {
	fmt.Printf("\n### %s\n\n", title)
	row(columns...)
	fmt.Println("|---|" + strings.Repeat("--:|", len(columns)-1))
}

func row(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

func code(s string) string { return "`" + strings.ReplaceAll(s, "|", `\|`) + "`" }

func number(v float64, unit string) string {
	switch {
	case math.IsNaN(v):
		return "–"
	case v < 10 && unit == "×":
		return fmt.Sprintf("%.2f%s", v, unit)
	case v < 100:
		return fmt.Sprintf("%.1f%s", v, unit)
	}
	return fmt.Sprintf("%.0f%s", v, unit)
}

func ns(t float64) string    { return number(t, " ns") }
func ms(t float64) string    { return number(t/1e6, " ms") }
func times(r float64) string { return number(r, "×") }
func mebi(b float64) string  { return number(b/(1<<20), " MiB") }
