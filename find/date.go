package find

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
)

// A date is the argument of -newermt: the items of GNU's date input, in any
// order. What it leaves out comes from the clock.
type date struct {
	exact *time.Time // @seconds

	year, month, day    int // a year of 0 is this one, and a month of 0 today
	hasClock            bool
	hour, min, sec, ns  int
	zone                *time.Location
	hasWeekday          bool
	weekday, weekOffset int

	relative            bool
	years, months, days int
	seconds             int64
}

// A dateItem is one form of item, and the method that takes its groups.
type dateItem struct {
	form *regexp.Regexp
	take func(d *date, groups []string) bool
}

const (
	monthNames   = `(jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)\.?`
	weekdayNames = `(sun(?:day)?|mon(?:day)?|tue(?:s|sday)?|wed(?:nes|nesday)?|thu(?:r|rs|rsday)?|fri(?:day)?|sat(?:urday)?)\b,?`
	zoneOffset   = `(?: ?([+-])(\d\d?):?(\d\d)?)?`
	maybeYear    = `(?:,? (\d{4})\b)?`
)

var dateItems = sync.OnceValue(func() []dateItem {
	item := func(form string, take func(*date, []string) bool) dateItem {
		return dateItem{regexp.MustCompile(`^(?:` + form + `)`), take}
	}
	ordered := func(y, m, d int) func(*date, []string) bool {
		return func(to *date, g []string) bool { return to.setDay(g[y], g[m], g[d]) }
	}
	return []dateItem{
		item(`([+-]? ?\d{1,9}|last|this|next)? ?(year|month|fortnight|week|day|hour|minute|min|second|sec)s?\b( ago\b)?`, (*date).shift),
		item(`(now|today|yesterday|tomorrow)\b`, func(d *date, g []string) bool {
			return d.shift([]string{"", map[string]string{"now": "0", "today": "0", "yesterday": "-1"}[g[1]], "day", ""})
		}),
		item(`(\d{1,4})-(\d\d?)-(\d\d?)(?:t\B|\b)`, ordered(1, 2, 3)),
		item(`(\d{4})/(\d\d?)/(\d\d?)\b`, ordered(1, 2, 3)),
		item(`(\d\d?)/(\d\d?)(?:/(\d\d|\d{4}))?\b`, ordered(3, 1, 2)),
		item(`(\d{4})(\d\d)(\d\d)\b`, ordered(1, 2, 3)),
		item(`(\d\d?)-`+monthNames+`-(\d{4})\b`, ordered(3, 2, 1)),
		item(`(\d\d?) ?`+monthNames+maybeYear, ordered(3, 2, 1)),
		item(monthNames+` ?(\d\d?)\b`+maybeYear, ordered(3, 1, 2)),
		item(`(\d\d?)(?::(\d\d?)(?::(\d\d?)(?:[.,](\d+))?)?)? ?([ap])\.?m\b\.?()()()`, (*date).setClock),
		item(`(\d\d?):(\d\d?)(?::(\d\d?)(?:[.,](\d+))?)?()`+zoneOffset, (*date).setClock),
		item(`(?:utc|ut|gmt|z)\b(?:([+-])(\d\d?):?(\d\d)?)?`, func(d *date, g []string) bool { return d.setZone(g[1:]) }),
		item(`(?:(last|this|next) )?`+weekdayNames, (*date).setWeekday),
		item(`(\d{4})\b`, func(d *date, g []string) bool { // as date(1) prints it
			ok := d.month != 0 && d.hasClock && d.year == 0
			d.year = toInt(g[1])
			return ok
		}),
	}
})

// toInt reads digits that a form has matched. None are 0.
func toInt(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

func nanoseconds(fraction string) int { return toInt((fraction + "000000000")[:9]) }

func parseDate(text string) (d date, ok bool) {
	const longest = 200
	if len(text) > longest {
		return d, false
	}
	text = strings.ToLower(strings.Join(strings.Fields(text), " "))
	if number, ok := strings.CutPrefix(text, "@"); ok {
		whole, fraction, dot := strings.Cut(number, ".")
		sec, err := strconv.ParseInt(whole, 10, 56)
		ns := int64(nanoseconds(fraction))
		if strings.HasPrefix(whole, "-") {
			ns = -ns
		}
		return date{exact: new(time.Unix(sec, ns))}, err == nil && (!dot || isDigits(fraction))
	}
	for text != "" {
		i := slices.IndexFunc(dateItems(), func(item dateItem) bool { return item.form.MatchString(text) })
		if i < 0 {
			return d, false
		}
		groups := dateItems()[i].form.FindStringSubmatch(text)
		if !dateItems()[i].take(&d, groups) {
			return d, false
		}
		text = strings.TrimPrefix(text[len(groups[0]):], " ")
	}
	_, ok = d.at(time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)) // a leap year
	return d, ok
}

func (d *date) setDay(year, month, day string) bool {
	first := d.month == 0
	d.year, d.month, d.day = toInt(year), toInt(month), toInt(day)
	if len(month) > 2 {
		d.month = strings.Index("jan feb mar apr may jun jul aug sep oct nov dec", month[:3])/4 + 1
	}
	if len(year) == 2 {
		d.year = 1969 + (d.year+31)%100
	}
	return first && d.month > 0 && (d.year > 0 || year == "")
}

func (d *date) setClock(g []string) bool {
	ok := !d.hasClock && (g[6] == "" || d.setZone(g[6:]))
	d.hasClock, d.hour, d.min, d.sec, d.ns = true, toInt(g[1]), toInt(g[2]), toInt(g[3]), nanoseconds(g[4])
	if g[5] != "" {
		ok = ok && 1 <= d.hour && d.hour <= 12
		if d.hour %= 12; g[5] == "p" {
			d.hour += 12
		}
	}
	return ok && d.hour < 24 && d.min < 60 && d.sec < 60
}

// setZone takes a sign, hours and minutes.
func (d *date) setZone(g []string) bool {
	first, minutes := d.zone == nil, toInt(g[1])*60+toInt(g[2])
	d.zone = time.FixedZone("", toInt(g[0]+"60")*minutes)
	return first && minutes <= 24*60
}

func ordinal(word string) int { return map[string]int{"last": -1, "next": 1}[word] }

func (d *date) setWeekday(g []string) bool {
	first := !d.hasWeekday
	d.hasWeekday, d.weekOffset = true, ordinal(g[1])
	d.weekday = strings.Index("sun mon tue wed thu fri sat", g[2][:3]) / 4
	return first
}

// shift takes a count, a unit and perhaps "ago".
func (d *date) shift(g []string) bool {
	n := toInt(strings.ReplaceAll(g[1], " ", "")) + ordinal(g[1])
	if g[1] == "" {
		n = 1
	}
	if g[3] != "" {
		n = -n
	}
	switch d.relative = true; g[2] {
	case "year":
		d.years += n
	case "month":
		d.months += n
	case "fortnight":
		d.days += 14 * n
	case "week":
		d.days += 7 * n
	case "day":
		d.days += n
	case "hour":
		d.seconds += 3600 * int64(n)
	case "minute", "min":
		d.seconds += 60 * int64(n)
	default:
		d.seconds += int64(n)
	}
	return true
}

// at returns the moment that d names, if the calendar has it.
func (d date) at(now time.Time) (time.Time, bool) {
	if d.exact != nil {
		return *d.exact, true
	}
	if d.zone == nil {
		d.zone = now.Location()
	}
	dated := d.month != 0
	if !dated {
		d.month, d.day = int(now.Month()), now.Day()
	}
	if d.year == 0 {
		d.year = now.Year()
	}
	if d.relative && !d.hasClock && !dated && !d.hasWeekday {
		d.hour, d.min, d.sec = now.Clock()
		d.ns = now.Nanosecond()
	}
	t := time.Date(d.year, time.Month(d.month), d.day, d.hour, d.min, d.sec, d.ns, d.zone)
	ok := int(t.Month()) == d.month && t.Day() == d.day && t.Hour() == d.hour
	if d.hasWeekday && !dated {
		ahead := (d.weekday - int(t.Weekday()) + 7) % 7
		if d.weekOffset > 0 && ahead > 0 {
			d.weekOffset--
		}
		d.days += ahead + 7*d.weekOffset
	}
	t = t.AddDate(d.years, d.months, d.days)
	return time.Unix(t.Unix()+d.seconds, int64(t.Nanosecond())), ok
}
