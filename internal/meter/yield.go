package meter

import (
	"context"
	"runtime"
	"time"
)

// turn is how long work goes on before it lets other goroutines run. Giving way
// unwinds the whole stack on WebAssembly, so it is not done at every look.
const turn = time.Millisecond

// Yielding returns a context that ends even during work that never waits, if
// that work keeps calling Err.
//
// That is ctx itself, except on WebAssembly. There one thread runs all
// goroutines and none is ever preempted, so neither the timer of a deadline nor
// a goroutine that would cancel gets to run while we loop.
func Yielding(ctx context.Context) context.Context {
	if runtime.GOARCH != "wasm" || ctx == nil || ctx.Done() == nil {
		return ctx
	}
	return &yielding{Context: ctx}
}

// A yielding needs no lock, since it exists only where there is one thread.
type yielding struct {
	context.Context
	last time.Time // when it last gave way
}

// Err gives timers and other goroutines their turn before it answers.
func (y *yielding) Err() error {
	if time.Since(y.last) >= turn {
		runtime.Gosched()
		y.last = time.Now()
	}
	return y.Context.Err()
}
