package regex

import (
	"fmt"
	"math"
	"runtime"

	widesyntax "github.com/dlclark/regexp2/v2/syntax"

	"github.com/tameglob/tameglob"
)

const (
	// tryCost is the steps for one try of regexp2, such as at a character.
	tryCost = 10
	// longestBlind is the most steps that a match may need if nothing can stop
	// it, whatever the limit: about a second.
	longestBlind = 500_000_000
)

// admit stands in for the time-out where that does not work. It lets a match
// start only if the steps left would pay for its worst case. So .*(.)\1.* runs,
// whose tries grow with the square of the path's length, and (a+)+\1 does not.
func (b *backtracker) admit() error {
	runtime.Gosched() // or whatever is to end the context could not run either
	if err := b.meter.Context().Err(); err != nil {
		return err
	}
	const why = "on WebAssembly a match that backtracks cannot be stopped, and this one might take too long: %w"
	switch steps := worstCase(b.tree, float64(len(b.path))).tries * tryCost; {
	case steps > float64(b.meter.Left(tameglob.MaxMatchSteps)) && b.meter.Budget.Max(tameglob.MaxMatchSteps) != tameglob.Unlimited:
		return fmt.Errorf(why, stepLimit(b.meter))
	case steps > longestBlind:
		return fmt.Errorf(why, &tameglob.LimitError{Limit: tameglob.MaxMatchSteps, Value: longestBlind})
	}
	return nil
}

// An effort bounds what a backtracker does with a piece of an expression, from
// one place in a path. The numbers are floats so that they overflow to infinity.
type effort struct {
	ways  float64 // in which the piece can match, each of which tries what follows anew
	tries float64 // to go through all of them
}

// then is the effort of one piece after another.
func (e effort) then(next effort) effort {
	return effort{e.ways * next.ways, e.tries + e.ways*next.tries}
}

// worstCase returns the effort of a tree on any path of a length.
func worstCase(n *widesyntax.RegexNode, length float64) effort {
	switch {
	case readsChars(n):
		least, most := boundedCounts(n, length)
		if most = min(most, length); n.IsAtomicloopFamily() {
			least = most
		}
		return effort{max(most-least, 0) + 1, 2*most + 1}
	case n.T == widesyntax.NtLoop, n.T == widesyntax.NtLazyloop:
		_, most := boundedCounts(n, length)
		// The rounds make a tree, with a branch for each way of the body and an
		// exit at each node.
		body, nodes := worstCase(n.Children[0], length), most+1
		if body.ways > 1 {
			nodes = 2 * math.Pow(body.ways, most)
		}
		return effort{nodes, nodes * (body.tries + 1)}
	case n.T == widesyntax.NtMulti:
		return effort{1, float64(len(n.Str))}
	case n.T == widesyntax.NtRef, n.T == widesyntax.NtGrapheme:
		return effort{1, length + 1}
	case n.T == widesyntax.NtAlternate:
		var sum effort
		for _, child := range n.Children {
			e := worstCase(child, length)
			sum = effort{sum.ways + e.ways, sum.tries + e.tries + 1}
		}
		return sum
	}
	// A sequence, a group or an anchor. A condition runs fewer of its children.
	all := effort{1, 1}
	for i := range n.Children {
		if n.Options&widesyntax.RightToLeft != 0 { // a look-behind may take them in either order
			e := worstCase(n.Children[i], length)
			all = effort{all.ways * e.ways, max(all.then(e).tries, e.then(all).tries)}
		} else {
			all = all.then(worstCase(n.Children[i], length))
		}
	}
	if n.T == widesyntax.NtPosLook || n.T == widesyntax.NtNegLook || n.T == widesyntax.NtAtomic {
		all.ways = 1
	}
	return all
}

// boundedCounts is countsOf on a path of a length. Beyond the least count, a
// round that takes no character is the last.
func boundedCounts(n *widesyntax.RegexNode, length float64) (least, most float64) {
	from, to := countsOf(n)
	if least, most = float64(from), float64(from)+length+1; to != endless {
		most = min(most, float64(to))
	}
	return least, most
}
