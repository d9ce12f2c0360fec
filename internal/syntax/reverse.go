package syntax

import "github.com/tameglob/tameglob/internal/meter"

// nodeCost is the steps for copying a node: twice the 48 bytes that it takes.
const nodeCost = 96

// Reversed returns the nodes that match the same texts read from right to left:
// a*@(bc|d) becomes @(cb|d)*a. That holds for !(...) too, since a text fails to
// match a pattern exactly when its mirror image fails to match the pattern's.
//
// The result is incomplete if the meter stops, so the caller looks at its error.
func (s Seq) Reversed(m *meter.Meter) Seq {
	if !m.Steps(nodeCost * (len(s) + 1)) {
		return nil
	}
	out := make(Seq, len(s))
	for i, n := range s {
		if n.Branches != nil {
			n.Branches = make([]Seq, len(n.Branches))
			for j, branch := range s[i].Branches {
				n.Branches[j] = branch.Reversed(m)
			}
		}
		out[len(s)-1-i] = n
	}
	return out
}
