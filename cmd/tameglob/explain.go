package main

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/spf13/cobra"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/internal/brief"
)

func init() { subcommands = append(subcommands, explainCommand) }

func explainCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "explain PATTERN [PATH]",
		Short: "Say what a pattern means, and why a path does not match",
		Long: `Put each segment of the pattern into words, say where a walk would start and how
deep it could go, and point at likely mistakes. With a path, say whether it
matches and, if not, where it fails and why. No file is looked at: a path is a
directory if it ends in a slash.

The exit status is 0 whether or not the path matches.`,
		Example: `  tameglob explain 'src/**/!(*.test).{js,ts}'
  tameglob explain '**/*.yml' .github/workflows/ci.yml`,
		Args: func(cmd *cobra.Command, args []string) error {
			switch {
			case len(args) > 2:
				return usagef("explain takes a pattern and at most one path, and got %d arguments; quote the pattern", len(args))
			case len(args) == 2 && args[1] == "":
				return usagef("the path is empty")
			}
			return needs("a pattern")(cmd, args)
		},
		RunE: func(_ *cobra.Command, args []string) error {
			pattern, path := args[0], strings.Join(args[1:], "")
			a.warnOfBackslashes(pattern)
			e, err := glob.Explain(pattern, path, a.opts)
			if err != nil {
				return err
			}
			return a.answer(explanationObject(e, pattern, path), explanationLines(e, pattern, path)...)
		},
	}
}

// explanationLines is the answer in words, with the meanings in a column.
func explanationLines(e *glob.Explanation, pattern, path string) []string {
	const widest = 24 // longer segments stick out of the column
	texts, width := make([]string, len(e.Segments)), 0
	for i, s := range e.Segments {
		if texts[i] = string(appendEscaped(nil, pattern[s.Pos:s.End])); s.End-s.Pos > 5*widest {
			texts[i] = brief.Quote(pattern[s.Pos:s.End])
		}
		if n := utf8.RuneCountInString(texts[i]); n <= widest {
			width = max(width, n)
		}
	}
	lines := []string{"pattern: " + brief.Quote(pattern)}
	for i, s := range e.Segments {
		lines = append(lines, fmt.Sprintf("  %d. %-*s  %s", i+1, width, texts[i], s.Meaning))
	}
	lines = append(lines, "walk: "+walkInWords(e))
	for _, h := range e.Hints {
		lines = append(lines, fmt.Sprintf("hint: at byte %d, %s", h.Pos, h.Message))
	}
	switch m := e.Mismatch; {
	case e.Match:
		lines = append(lines, "path: "+brief.Quote(path)+" matches")
	case m == nil:
	case m.Segment < 0:
		lines = append(lines, fmt.Sprintf("path: %s does not match: %s", brief.Quote(path), m.Message))
	default:
		lines = append(lines, fmt.Sprintf("path: %s does not match, at segment %d: %s", brief.Quote(path), m.Segment+1, m.Message))
	}
	return lines
}

func walkInWords(e *glob.Explanation) string {
	if len(e.Starts) == 0 {
		return "reads no directory"
	}
	starts := make([]string, len(e.Starts))
	for i, dir := range e.Starts {
		starts[i] = brief.Quote(dir)
	}
	depth := fmt.Sprintf("at most %d levels deep", e.Depth)
	switch e.Depth {
	case tameglob.Unlimited:
		depth = "to any depth"
	case 1:
		depth = "1 level deep"
	}
	return "starts in " + strings.Join(starts, ", ") + " and goes " + depth
}

// explanationObject is the answer in JSON.
func explanationObject(e *glob.Explanation, pattern, path string) object {
	var segments, starts, hints []object
	for _, s := range e.Segments {
		segments = append(segments, object(nil).text("text", pattern[s.Pos:s.End]).number("pos", s.Pos).number("end", s.End).text("meaning", s.Meaning))
	}
	for _, dir := range e.Starts {
		starts = append(starts, object(nil).text("path", dir))
	}
	for _, h := range e.Hints {
		hints = append(hints, object(nil).hint(h))
	}
	o := object(nil).text("pattern", pattern).list("segments", segments).list("starts", starts).number("depth", e.Depth).list("hints", hints)
	if path != "" {
		o = o.text("path", path).raw("match", strconv.FormatBool(e.Match))
	}
	if m := e.Mismatch; m != nil {
		why := object(nil).text("kind", string(m.Kind)).number("segment", m.Segment+1).number("pos", m.Pos).number("end", m.End)
		o = o.raw("mismatch", why.text("message", m.Message).String())
	}
	return o
}
