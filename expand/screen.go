package expand

import (
	"github.com/tameglob/tameglob/expand/internal/ignore"
	"github.com/tameglob/tameglob/internal/screen"
)

// newScreen returns a test that the walker's workers can make of a file's name,
// or nil. For **/*.go it drops whatever does not end in ".go".
func (s *search) newScreen() screen.Screen {
	endings, ok := s.rules.Endings(s.meter)
	if !ok {
		return nil
	}
	ignoring := s.ignores != nil
	return func(name string, _ screen.File) bool {
		return endings.Match(name) || ignoring && ignore.IsControl(name)
	}
}
