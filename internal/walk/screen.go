package walk

import "github.com/tameglob/tameglob"

// screenAfter is the number of listings after which a walk is long enough to pay
// for making a screen.
const screenAfter = 8

// screenFor gives a task that has just entered the window its screen.
//
// A stat is made ahead of its turn only where no budget can refuse it: there is no
// limit, or the entry earns it. It is counted when the turn comes.
func (w *Walker[S]) screenFor(t *task[S]) {
	if w.NewScreen != nil && w.window.tail > screenAfter {
		w.screen, w.NewScreen = w.NewScreen(), nil
	}
	if w.screen != nil {
		t.job.Screen = w.screen
		t.job.MayStat = t.dir.earns && w.earnings.operations || w.budget.Max(tameglob.MaxGlobOperations) == tameglob.Unlimited
	}
}

// chargeScreen charges for what the screen did to the task's page, as if the
// walk had looked at those entries itself.
func (w *Walker[S]) chargeScreen(t *task[S]) error {
	job := t.job
	if job.Dropped == 0 && job.Stats == 0 {
		return nil
	}
	t.job.Dropped, t.job.Bytes, t.job.Stats, t.dropped = 0, 0, 0, t.dropped || job.Dropped > 0
	w.earnEntries(&t.dir, job.Dropped, job.Bytes)
	if !w.meter.Steps(job.Bytes) {
		return w.meter.Err()
	}
	if err := w.budget.Charge(tameglob.MaxEntries, job.Dropped); err != nil {
		return err
	}
	// In shares, each earned before the next, since a page may be more than the limit.
	for left := job.Stats; left > 0; {
		share := min(left, max(w.meter.Left(tameglob.MaxGlobOperations), 1))
		if err := w.budget.Charge(tameglob.MaxGlobOperations, share); err != nil {
			return err
		}
		w.allow(&t.dir, share, 0, 0)
		left -= share
	}
	return nil
}

// Screened reports whether entries of the current directory may have been dropped
// before Read could show them, by a screen or by the sieve. It then has some.
func (w *Walker[S]) Screened() bool {
	if n := w.currentNode(); n != nil && n.seen > 0 {
		return true
	}
	return w.current.dropped
}
