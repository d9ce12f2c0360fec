package find

import (
	"io/fs"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/tameglob/tameglob/vfs"
)

const day = 24 * time.Hour

// stampOf returns a file's time of access, change of status or modification,
// by its letter: a, c or m.
func stampOf(info fs.FileInfo, letter byte) (time.Time, bool) {
	if letter == 'm' {
		return info.ModTime(), true
	}
	meta, ok := vfs.MetaOf(info)
	if letter == 'a' {
		return meta.Atime, ok
	}
	return meta.Ctime, ok
}

func (s *search) stamp(f *file, letter byte) (t time.Time, ok bool) {
	if letter != 'm' {
		if _, ok := s.meta(f); !ok {
			return t, false
		}
	}
	if s.stat(f) == nil {
		return t, false
	}
	return stampOf(f.info, letter)
}

// A span is a length of time, which may be beyond a Duration's 292 years.
type span struct{ seconds, nanos int64 }

func (d span) before(t time.Time) time.Time {
	return time.Unix(t.Unix()-d.seconds, int64(t.Nanosecond())-d.nanos)
}

// parseSpan reads N, +N or -N units, where N may have a fraction.
func parseSpan(arg string, unit time.Duration) (sign int, _ span, _ error) {
	sign, digits := cutSign(arg)
	n, err := strconv.ParseFloat(digits, 64)
	if err != nil || math.IsNaN(n) || strings.Contains(digits, "_") {
		return 0, span{}, badArgument(arg, "N, +N or -N")
	}
	const farthest = 1 << 55 // seconds: far outside any file's time, and no overflow
	seconds, fraction := math.Modf(max(min(n*unit.Seconds(), farthest), -farthest))
	return sign, span{int64(seconds), int64(fraction * 1e9)}, nil
}

// used reads -used, which counts the days from a file's last change of status to
// its last access. Day 1 is the first 24 hours. A file that has not been read
// since it changed never matches.
func (p *parser) used(_, arg string) (*primary, error) {
	sign, span, err := parseSpan(arg, day)
	if err != nil {
		return nil, err
	}
	p.stats = true
	return &primary{effect: reads, alone: true, test: onMeta(func(meta vfs.Meta) bool {
		edge := span.before(meta.Atime)
		switch {
		case meta.Atime.Before(meta.Ctime):
			return false
		case sign > 0:
			return meta.Ctime.Before(edge)
		}
		return meta.Ctime.After(edge) && (sign < 0 || !meta.Ctime.After(edge.Add(day)))
	})}, nil
}

// age reads -mtime, -mmin and their kin.
func (p *parser) age(word, arg string) (*primary, error) {
	unit, dayStart := time.Minute, p.dayStart
	if strings.HasSuffix(word, "time") {
		unit = day
	}
	sign, span, err := parseSpan(arg, unit)
	if err != nil {
		return nil, err
	}
	p.stats = true
	return &primary{effect: reads, alone: true, bind: func(s *search) (test, error) {
		from := s.env.Now
		if dayStart {
			h, m, sec := from.Clock()
			from = time.Unix(from.Unix()-int64(h*3600+m*60+sec), 0).Add(day)
		}
		// Minutes are rounded up and days down, and GNU gives -N days a second more.
		if unit == day && sign < 0 {
			from = from.Add(-time.Second)
		} else if unit == day {
			from = from.Add(-day)
		}
		edge := span.before(from)
		end := edge.Add(unit)
		return func(s *search, f *file) bool {
			t, ok := s.stamp(f, word[1])
			if sign > 0 {
				return ok && t.Before(edge)
			}
			return ok && t.After(edge) && (sign < 0 || !t.After(end))
		}, nil
	}}, nil
}

// newerStamps returns the X and the Y of the -newerXY that word stands for.
func newerStamps(word string) (x, y byte, ok bool) {
	switch word {
	case "-newer":
		return 'm', 'm', true
	case "-anewer", "-cnewer":
		return word[1], 'm', true
	}
	xy, ok := strings.CutPrefix(word, "-newer")
	if !ok || len(xy) != 2 || !strings.Contains("aBcm", xy[:1]) || !strings.Contains("aBcmt", xy[1:]) {
		return 0, 0, false
	}
	return xy[0], xy[1], true
}

const errNoBirth = unsupported("times of birth are not recorded")

// newer reads -newerXY, which compares time X of each file with time Y of the
// argument: a file, or for a Y of t a date.
func (p *parser) newer(word, arg string) (*primary, error) {
	x, y, _ := newerStamps(word)
	if x == 'B' || y == 'B' {
		return nil, errNoBirth
	}
	p.stats = true
	after := func(edge time.Time) test {
		return func(s *search, f *file) bool {
			t, ok := s.stamp(f, x)
			return ok && t.After(edge)
		}
	}
	if y == 't' {
		bad := badArgument(arg, `a date such as "2026-03-07 14:30", "@1772893800" or "2 days ago"`)
		if !mayBeDate(arg) {
			return nil, bad
		}
		return &primary{effect: reads, alone: true, bind: func(s *search) (test, error) {
			edge, ok := dateAt(arg, s.env.Now)
			if !ok {
				return nil, bad
			}
			return after(edge), nil
		}}, nil
	}
	follow := p.followStarts
	return &primary{effect: reads, alone: true, stage: opensFiles, bind: func(s *search) (test, error) {
		info, err := s.reference(arg, follow)
		if err != nil {
			return nil, err
		}
		edge, ok := stampOf(info, y)
		if !ok {
			return nil, errNoMeta
		}
		return after(edge), nil
	}}, nil
}
