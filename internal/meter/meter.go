// Package meter is one call's view of a budget. It batches match steps so that
// counting them is cheap, watches the context, and gives back the path bytes
// that the call held.
package meter

import (
	"context"
	"errors"
	"math"

	"github.com/tameglob/tameglob"
)

// batch is how many steps pass between looks at the budget and the context:
// about a tenth of a millisecond.
const batch = 1 << 16

// A Meter belongs to one goroutine. A nil *Meter allows any number of steps.
type Meter struct {
	Budget *tameglob.Budget

	ctx     context.Context
	granted int   // steps allowed at the last look
	credit  int   // what is left of them
	allowed int64 // steps that real input has earned, and that are not yet paid back
	held    int
	err     error
}

// New starts a call under the options' budget, or a new one from their limits.
func New(ctx context.Context, opts *tameglob.Options) *Meter {
	return &Meter{Budget: BudgetOf(opts), ctx: Yielding(ctx)}
}

// For starts a call that has no context. A nil budget is the default limits.
func For(budget *tameglob.Budget) Meter {
	if budget == nil {
		budget = new(tameglob.Budget)
	}
	return Meter{Budget: budget, ctx: context.Background()}
}

// BudgetOf returns the budget of one call under opts.
func BudgetOf(opts *tameglob.Options) *tameglob.Budget {
	switch {
	case opts == nil:
		return new(tameglob.Budget)
	case opts.Budget != nil:
		return opts.Budget
	}
	return tameglob.NewBudget(opts.Limits)
}

// Context returns the call's context, as [Yielding] has it.
func (m *Meter) Context() context.Context { return m.ctx }

// Steps counts n steps and reports whether work may go on. Once it says no it
// keeps saying no, and Err says why.
func (m *Meter) Steps(n int) bool {
	if m == nil {
		return true
	}
	m.credit -= min(n, math.MaxInt-batch) // so that settle's sum cannot overflow
	return m.credit >= 0 || m.settle()
}

func (m *Meter) settle() bool {
	if m.err == nil {
		m.err = m.Budget.Charge(tameglob.MaxMatchSteps, m.granted-m.credit)
		if m.err != nil {
			// The work was done, so a shared budget must not offer it again. If
			// another call got there first, the budget is spent all the same.
			_ = m.Budget.Charge(tameglob.MaxMatchSteps, m.Left(tameglob.MaxMatchSteps))
		} else {
			if m.allowed > 0 {
				m.allowed -= int64(m.Budget.Earn(tameglob.MaxMatchSteps, int(min(m.allowed, math.MaxInt))))
			}
			m.err = m.ctx.Err()
		}
	}
	if m.err != nil {
		m.granted, m.credit = -1, -1
		return false
	}
	m.granted = min(batch, m.Left(tameglob.MaxMatchSteps))
	m.credit = m.granted
	return true
}

// Allow says that input has earned n steps. They are paid back as they are
// used, until EndAllowance.
func (m *Meter) Allow(n int) { m.allowed += int64(n) }

// EndAllowance pays back what the allowance covers, and lets the rest lapse.
func (m *Meter) EndAllowance() {
	if m.allowed > 0 {
		m.settle()
		m.allowed = 0
	}
}

// Err returns the reason why Steps said no, or nil.
func (m *Meter) Err() error {
	if m == nil {
		return nil
	}
	return m.err
}

// Left returns what remains of a limit.
func (m *Meter) Left(limit tameglob.Limit) int { return m.Budget.Left(limit) }

// Hold charges n bytes of paths until Release or Close.
func (m *Meter) Hold(n int) error {
	if err := m.Budget.Charge(tameglob.MaxPathBytes, n); err != nil {
		return err
	}
	m.held += n
	return nil
}

// Collect charges for keeping a result until the call returns.
func (m *Meter) Collect(path string) error {
	if err := m.Hold(len(path)); err != nil {
		return err
	}
	return m.Budget.Charge(tameglob.MaxResults, 1)
}

// Release gives back n bytes of paths.
func (m *Meter) Release(n int) {
	m.held -= n
	m.Refund(tameglob.MaxPathBytes, n)
}

// Refund gives back n of a limit that was charged and not used.
func (m *Meter) Refund(limit tameglob.Limit, n int) {
	if n > 0 {
		_ = m.Budget.Charge(limit, -n) // giving back cannot fail
	}
}

// Close ends the call: it charges the last steps and gives back what is held.
func (m *Meter) Close() {
	if m.credit != m.granted {
		m.settle()
	}
	m.Release(m.held)
}

// At names the path or pattern in a limit error that names none yet, and
// returns err.
func At(err error, path string) error {
	if err == nil {
		return nil
	}
	if limit, ok := errors.AsType[*tameglob.LimitError](err); ok && limit.Path == "" {
		limit.Path = path
	}
	return err
}

// Match charges one match of s to a budget, which may be nil. It asks quick,
// which takes a step for each byte and allocates nothing, and then general.
func Match(s string, budget *tameglob.Budget, quick func(string) (match, ok bool), general func(string, *Meter) bool) (bool, error) {
	if budget == nil && len(s) <= batch || budget != nil && budget.Charge(tameglob.MaxMatchSteps, len(s)) == nil {
		if match, ok := quick(s); ok {
			return match, nil
		}
	}
	m := For(budget)
	match := general(s, &m)
	if m.Close(); m.Err() != nil {
		return false, At(m.Err(), s)
	}
	return match, nil
}
