package glob

import (
	"context"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/gitignore"
	"github.com/tameglob/tameglob/internal/meter"
)

// An IgnoreFile is one compiled file in the format of .gitignore. It is safe
// for concurrent use. expand.Walker finds and applies nested ones. A zero or nil
// IgnoreFile is an empty one.
//
// It follows git's rules, not bash's: there are no braces or groups, wildcards
// match a leading dot, ? is one byte, a rule with no slash matches at any depth,
// and nothing below an ignored directory can be brought back.
type IgnoreFile struct{ ignoreRules }

type ignoreRules = gitignore.Handle

func (f *IgnoreFile) compiled() *gitignore.File {
	if f == nil {
		return gitignore.Of(ignoreRules{})
	}
	return gitignore.Of(f)
}

// An IgnoreVerdict says whether a path is ignored, and which rule decided.
type IgnoreVerdict struct {
	Ignored bool
	File    string // the name of the ignore file
	Line    int    // from 1; 0 if no rule matches
	Rule    string // as written, with its ! if it has one
}

// CompileIgnoreFile compiles the contents of an ignore file. The name is for
// verdicts and messages. Of the options it reads Limits and Budget, and its only
// errors are limits.
func CompileIgnoreFile(name string, data []byte, opts *tameglob.Options) (*IgnoreFile, error) {
	m := meter.New(context.Background(), opts)
	defer m.Close()
	f, err := gitignore.Parse(gitignore.Source{Name: name, Shown: name, Text: string(data)}, m)
	if err != nil {
		return nil, err
	}
	return &IgnoreFile{gitignore.NewHandle(f)}, nil
}

// Match reports whether path, which is relative to the file's directory, is
// ignored. A trailing slash says that it is a directory.
func (f *IgnoreFile) Match(path string) bool { return f.compiled().Decide(path, nil).Ignored }

// Decide is Match with the reason, and with its steps charged to a budget. A
// nil budget is the default limits, for this call alone.
func (f *IgnoreFile) Decide(path string, budget *tameglob.Budget) (IgnoreVerdict, error) {
	m := meter.For(budget)
	v := f.compiled().Decide(path, &m)
	if m.Close(); m.Err() != nil {
		return IgnoreVerdict{}, meter.At(m.Err(), path)
	}
	return IgnoreVerdict(v), nil
}

// Warning returns a message for the user if git would misread the file, as it
// does one in UTF-16, or else "". The file is read as git reads it either way.
func (f *IgnoreFile) Warning() string { return f.compiled().Warning() }
