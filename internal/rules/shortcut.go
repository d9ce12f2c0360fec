package rules

import (
	"github.com/tameglob/tameglob/internal/automaton"
	"github.com/tameglob/tameglob/internal/syntax"
)

type shortcut struct{}

func (s *shortcut) init(syntax.Seq, automaton.Config, *automaton.Machine) {}

// Match reports whether the rules include path.
func (l *List) Match(path string) bool { return l.General(path, nil) }
