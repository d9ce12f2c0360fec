package tameglob

import "sync/atomic"

// LetEarn lets a real tree of any size pay for its own walk, and returns b, or
// a new default budget if b is nil. It takes [MaxGlobOperations], [MaxMatchSteps]
// or both, and passes over any other limit.
//
// Each entry that a walk meets for the first time then earns back what an
// everyday pattern spends on it. The limit bounds only the rest: a hostile
// pattern's work, and directories that links or .. lead back to. [MaxEntries]
// bounds the tree. Operations are never earned on a file system that bills for
// them, as S3 does.
func (b *Budget) LetEarn(limits ...Limit) *Budget {
	b = b.orNew()
	for _, limit := range limits {
		switch limit {
		case MaxGlobOperations:
			b.earnsOperations.Store(true)
		case MaxMatchSteps:
			b.earnsSteps.Store(true)
		}
	}
	return b
}

// Earns reports whether [Budget.LetEarn] has been called for a limit.
func (b *Budget) Earns(limit Limit) bool { return b.orNew().earned(limit) != nil }

// Earn gives back up to n of what has been charged, because real input has paid
// for it, and returns how much that was. Unlike a negative [Budget.Charge] it
// leaves [Budget.Used] as it is. Nothing can be saved up, so [Budget.Left] never
// rises above the limit. Earn does nothing unless [Budget.Earns].
func (b *Budget) Earn(limit Limit, n int) int {
	b = b.orNew()
	_, used := b.account(limit)
	for earned := b.earned(limit); earned != nil; {
		old := earned.Load()
		paid := min(int64(n), used.Load()-old)
		if paid <= 0 || earned.CompareAndSwap(old, old+paid) {
			return int(max(paid, 0))
		}
	}
	return 0
}

// earned returns the counter of a limit's earnings, or nil if it has none.
func (b *Budget) earned(limit Limit) *atomic.Int64 {
	switch {
	case limit == MaxMatchSteps && b.earnsSteps.Load():
		return &b.earnedSteps
	case limit == MaxGlobOperations && b.earnsOperations.Load():
		return &b.earnedOperations
	}
	return nil
}
