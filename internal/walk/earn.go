package walk

import (
	"hash/maphash"

	"github.com/tameglob/tameglob"
)

// After Budget.LetEarn a real tree pays for its own walk.
//
// When the walk reads a directory for the first time, that directory
// and each entry in it add to an allowance, from which the work is paid back
// until the walk moves on. Nothing is saved up for later directories.
//
// A walk can be endless only by coming back to directories, through links or
// .., and those visits earn nothing. So it ends as soon as without earnings,
// but for the time that the real tree takes.
const (
	// An entry may need a stat of itself and of its target, a link read, a
	// test of access, a peek for -empty and a removal, and two are spare.
	operationsPerEntry = 8
	// A directory needs a listing or up to 16 lookups, and up to 8 calls for its
	// ignore files. One that is only guessed at, as src in "*/src/*.c", gets
	// less, since braces can make 16 guesses for each real directory.
	operationsPerDirectory = 24
	operationsPerGuess     = 2

	// An everyday pattern takes a step for each byte of a name, and a find
	// expression of twenty tests a few hundred, and one for each byte of the path
	// for each regular expression. longPath keeps deep trees from earning the
	// square of their depth.
	stepsPerEntry = 2000
	stepsPerByte  = 64
	longPath      = 1024

	// Published ignore files take up to 100 steps a byte to read and compile, and
	// the longest of GitHub's templates has about 8 KB.
	stepsPerRuleByte = 128
	longIgnoreFile   = 8 << 10
)

// earnings is what a walker knows about first visits.
type earnings struct {
	operations, steps bool // which limits are earned back
	Visits
}

// Visits says which directories have earned. A call that makes several walks
// hands it from each to the next, or it could earn without end from one tree.
type Visits struct {
	started bool // a start has been pushed
	// detours has a hash of each directory that a detour has led to. Direct
	// ways need no record, so a directory earns twice at most.
	detours map[uint64]struct{}
	seed    maphash.Seed
}

// Visits returns the walker's record, which may be replaced before the first Push.
func (w *Walker[S]) Visits() *Visits { return &w.earnings.Visits }

// firstVisit reports whether reading d will earn.
func (w *Walker[S]) firstVisit(d *Dir[S]) (bool, error) {
	e := &w.earnings
	if !e.operations && !e.steps {
		return false, nil
	}
	if d.Depth == 0 {
		if e.started { // it may overlap an earlier start
			d.detour, d.real = true, d.Name
		}
		e.started = true
	}
	if !d.detour || d.real == "" {
		return !d.detour, nil
	}
	if e.detours == nil {
		e.detours, e.seed = map[uint64]struct{}{}, maphash.MakeSeed()
	}
	key := maphash.String(e.seed, d.real)
	if d.Query != nil && d.Query.ByName { // a later listing is still a first
		key = ^key
	}
	if _, seen := e.detours[key]; seen {
		return false, nil
	}
	const slot = 24 // a key in a map that is half full
	e.detours[key] = struct{}{}
	return true, w.meter.Hold(slot)
}

// earnDirectory opens the allowance of the directory whose turn has come.
func (w *Walker[S]) earnDirectory(d *Dir[S]) {
	if d.Guessed {
		w.allow(d, operationsPerGuess, 1, 0)
	} else {
		w.allow(d, operationsPerDirectory, 1, 0)
	}
}

// earnEntries adds to the allowance for count entries of d, whose names have
// so many bytes in all.
func (w *Walker[S]) earnEntries(d *Dir[S], count, bytes int) {
	w.allow(d, count*operationsPerEntry, count, bytes)
}

// EarnRules adds to the allowance for an ignore file of so many bytes, which
// starts at the directory being read.
func (w *Walker[S]) EarnRules(bytes int) {
	if w.current.dir.earns && w.earnings.steps {
		w.meter.Allow(stepsPerRuleByte * min(bytes, longIgnoreFile))
	}
}

func (w *Walker[S]) allow(d *Dir[S], operations, paths, bytes int) {
	if !d.earns {
		return
	}
	if w.earnings.operations {
		w.allowance.Add(int64(operations))
		w.payBack()
	}
	if w.earnings.steps {
		w.meter.Allow(paths*stepsPerEntry + stepsPerByte*min(paths*len(d.Path)+bytes, paths*longPath))
	}
}

// endAllowance lets what is left of the allowance lapse.
func (w *Walker[S]) endAllowance(d *Dir[S]) {
	if d.earns {
		w.allowance.Store(0)
		w.meter.EndAllowance()
	}
}

// payBack gives the budget as many operations as the allowance covers.
func (f *Files) payBack() {
	if left := f.allowance.Load(); left > 0 {
		const most = 1 << 30 // fits an int everywhere
		f.allowance.Add(-int64(f.budget.Earn(tameglob.MaxGlobOperations, int(min(left, most)))))
	}
}
