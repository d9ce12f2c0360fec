package find

import (
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"
)

// A date is the argument of -newermt, in GNU's date input format: a day, a time
// of day, a zone, a weekday and any number of shifts such as "2 hours ago", in
// any order. What it leaves out comes from the clock.
type date struct {
	exact *time.Time // from @seconds, which stands alone

	hasDay, hasClock, hasZone, hasWeekday, hasShift bool

	year                        dateToken // no digits if it is not given
	month, day                  int64
	hour, minute, second, nanos int64
	zone                        *time.Location // nil for the local one
	summer                      bool           // the local zone was named, by its name in summer
	weekday, weekdayCount       int64          // the third Friday from today is 5 and 3
	shift                       shift
}

// A dateItem is one form of an item of a date.
type dateItem struct {
	shape *regexp.Regexp // over the kinds of the tokens
	take  func(*date, []dateToken) bool
}

// dateItems lists the forms. The first that fits is taken, so each comes before
// those that are a prefix of it.
var dateItems = sync.OnceValue(func() []dateItem {
	item := func(shape string, take func(*date, []dateToken) bool) dateItem {
		return dateItem{regexp.MustCompile(`^(?:` + shape + `)`), take}
	}
	const (
		clock  = `n:n(?::[nf])?`
		offset = `s(?::n)?`
	)
	return []dateItem{
		item(`nssT(?:`+clock+`(?:`+offset+`)?|n`+offset+`)`, func(d *date, t []dateToken) bool { // 2026-03-07T14:30
			return d.setDashedDay(t[:3]) && d.setClock(t[4:])
		}),
		item(`nssT`, func(*date, []dateToken) bool { return false }),
		item(`nss|Mss|nMs`, (*date).setDashedDay),                                                     // 2026-03-07, Mar-7-2026, 7-Mar-2026
		item(`nsu`, func(d *date, t []dateToken) bool { return d.setNumber(t) && d.addShift(t[1:]) }), // 20260307 +1 day
		item(`[zT]su`, func(d *date, t []dateToken) bool { return d.setZone(t[:1]) && d.addShift(t[1:]) }),
		item(clock+`(?:p|`+offset+`)?|np|n`+offset, (*date).setClock), // 14:30 +530, 2pm
		item(`n/n(?:/n)?`, (*date).setSlashedDay),
		item(`nM(?:,?n)?|Mn(?:,n)?`, (*date).setNamedDay), // 7 Mar 24; March 7, 2026
		item(`[on]W|W,?`, (*date).setWeekday),
		item(`[onsfg]?ua?|y`, (*date).addShift),
		item(`z(?:D|`+offset+`)?|[dT]|lD?`, (*date).setZone),
		item(`n`, (*date).setNumber),
	}
})

// dateAt returns the moment that text names when the clock shows now.
func dateAt(text string, now time.Time) (time.Time, bool) {
	d, ok := parseDate(text, func(word string) (summer, ok bool) {
		for quarter := range 4 {
			then := now.AddDate(0, 3*quarter, 0)
			if name, _ := then.Zone(); strings.EqualFold(name, word) {
				return then.IsDST(), true
			}
		}
		return false, false
	})
	if !ok {
		return now, false
	}
	return d.at(now)
}

// mayBeDate reports whether text could name a moment, before the clock and its
// zone are known.
func mayBeDate(text string) bool {
	d, ok := parseDate(text, func(word string) (summer, ok bool) {
		_, known := dateWords()[word]
		// Of the names of zones, all but Indonesia's end in T, for time.
		return false, !known && len(word) >= 3 && len(word) <= 5 && (strings.HasSuffix(word, "t") || strings.HasPrefix(word, "wi"))
	})
	if d.summer = false; ok {
		_, ok = d.at(time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)) // a leap year
	}
	return ok
}

func parseDate(text string, local func(word string) (summer, ok bool)) (d date, ok bool) {
	const longest = 200
	if len(text) > longest {
		return d, false
	}
	tokens, ok := dateTokens(text, local)
	var shape string
	for _, token := range tokens {
		shape += string(token.kind)
	}
	if len(shape) == 2 && shape[0] == '@' && tokens[1].digits > 0 {
		return date{exact: new(time.Unix(tokens[1].signed(), tokens[1].sign*tokens[1].nanos))}, true
	}
	for ok && shape != "" {
		i := slices.IndexFunc(dateItems(), func(item dateItem) bool { return item.shape.MatchString(shape) })
		if i < 0 {
			return d, false
		}
		n := len(dateItems()[i].shape.FindString(shape))
		if strings.HasPrefix(shape, "nMn:") || strings.HasPrefix(shape, "nMnp") {
			n = 2 // in "7 Mar 2pm" the 2 is no year
		}
		ok = dateItems()[i].take(&d, tokens[:n])
		tokens, shape = tokens[n:], shape[n:]
	}
	return d, ok
}

// once sets a flag, and reports whether it was not yet set.
func once(flag *bool) bool {
	first := !*flag
	*flag = true
	return first
}

func (d *date) setDay(year dateToken, month, day int64) bool {
	d.year, d.month, d.day = year, month, day
	return once(&d.hasDay)
}

func (d *date) setDashedDay(t []dateToken) bool {
	switch {
	case slices.ContainsFunc(t, func(t dateToken) bool { return t.kind == signedNumber && t.sign > 0 }):
		return false
	case t[0].kind == monthName:
		return d.setDay(t[2], t[0].value, t[1].value)
	case t[1].kind == monthName:
		return d.setDay(t[2], t[1].value, t[0].value)
	}
	return d.setDay(t[0], t[1].value, t[2].value)
}

// setSlashedDay takes 3/7, 3/7/26 or 2026/3/7.
func (d *date) setSlashedDay(t []dateToken) bool {
	switch {
	case len(t) == 3:
		return d.setDay(dateToken{}, t[0].value, t[2].value)
	case t[0].digits >= 4:
		return d.setDay(t[0], t[2].value, t[4].value)
	}
	return d.setDay(t[4], t[0].value, t[2].value)
}

func (d *date) setNamedDay(t []dateToken) bool {
	var year dateToken
	if len(t) > 2 {
		year = t[len(t)-1]
	}
	if t[0].kind == monthName {
		return d.setDay(year, t[0].value, t[1].value)
	}
	return d.setDay(year, t[1].value, t[0].value)
}

// setNumber takes a number by itself. It is the year if one is missing, as at the
// end of what date(1) prints; or a day, 20260307; or a time, 1430 or 14.
func (d *date) setNumber(t []dateToken) bool {
	switch n := t[0]; {
	case d.hasDay && d.year.digits == 0 && !d.hasShift && (d.hasClock || n.digits > 2):
		d.year = n
		return true
	case n.digits > 4:
		return d.setDay(dateToken{value: n.value / 10000, digits: n.digits - 4}, n.value/100%100, n.value%100)
	case n.digits > 2:
		d.hour, d.minute = n.value/100, n.value%100
	default:
		d.hour = n.value
	}
	return once(&d.hasClock)
}

// setClock takes up to three numbers with colons between, then am, pm or an
// offset if there is one.
func (d *date) setClock(t []dateToken) bool {
	d.hour, t = t[0].value, t[1:]
	for _, field := range []*int64{&d.minute, &d.second} {
		if len(t) > 0 && t[0].kind == ':' {
			*field, d.nanos, t = t[1].value, t[1].nanos, t[2:]
		}
	}
	switch {
	case len(t) == 0:
	case t[0].kind == signedNumber:
		return once(&d.hasClock) && d.setZone(append([]dateToken{{kind: standardZone}}, t...))
	case d.hour < 1 || d.hour > 12:
		return false
	default:
		d.hour = d.hour%12 + t[0].value
	}
	return once(&d.hasClock)
}

// setZone takes a name, then DST or an offset from it if there is one: +5 is
// hours, and +530 and +5:30 are hours and minutes.
func (d *date) setZone(t []dateToken) bool {
	if t[0].kind == localZone {
		d.summer = t[0].value == 1 || len(t) > 1
		return once(&d.hasZone)
	}
	var minutes int64
	switch {
	case len(t) == 1:
	case t[1].kind == summerWord:
		minutes = 60
	case len(t) > 2:
		minutes = t[1].sign * (t[1].value*60 + t[3].value)
	case t[1].digits <= 2:
		minutes = t[1].signed() * 60
	default:
		minutes = t[1].signed()/100*60 + t[1].signed()%100
	}
	d.zone = time.FixedZone("", int(t[0].value+minutes)*60)
	return once(&d.hasZone) && max(minutes, -minutes) <= 24*60
}

// farthestCount bounds the counts in a date, so that no sum of them overflows,
// and farthestDays what package time is given, so that an int of 32 bits holds it.
const (
	farthestCount = 1 << 40
	farthestDays  = 1 << 30
)

func (d *date) setWeekday(t []dateToken) bool {
	if t[0].kind != weekdayName {
		d.weekdayCount, t = t[0].value, t[1:]
	}
	d.weekday = t[0].value
	return once(&d.hasWeekday) && d.weekdayCount < farthestCount
}

// addShift takes a word such as yesterday, or a unit with an optional count
// before it and "ago" after it.
func (d *date) addShift(t []dateToken) bool {
	if d.hasShift = true; t[0].kind == nearbyDay {
		d.shift.days += t[0].value
		return true
	}
	count := dateToken{value: 1, sign: 1}
	if t[0].kind != unitName {
		count, t = t[0], t[1:]
	}
	if len(t) > 1 {
		count.sign *= t[1].value
	}
	unit := dateUnits[t[0].value]
	d.shift.months += count.signed() * unit.months
	d.shift.days += count.signed() * unit.days
	d.shift.seconds += count.signed() * unit.seconds
	d.shift.nanos += count.sign * count.nanos
	whole := count.kind != plainFraction && count.kind != signedFraction
	return (whole || unit.seconds == 1) && count.value < farthestCount
}

// at returns the moment that d names, if the calendar and the zone have it.
func (d date) at(now time.Time) (time.Time, bool) {
	if d.exact != nil {
		return *d.exact, true
	}
	t, ok := d.beforeShift(now)
	if d.hasWeekday && !d.hasDay {
		ahead := (d.weekday - int64(t.Weekday()) + 7) % 7
		if d.weekdayCount > 0 && ahead > 0 { // the one ahead is the first
			d.weekdayCount--
		}
		d.shift.days += ahead + 7*d.weekdayCount
	}
	if max(d.shift.months, -d.shift.months, d.shift.days, -d.shift.days) > farthestDays {
		return t, false
	}
	if d.shift.months != 0 || d.shift.days != 0 {
		t = t.AddDate(0, int(d.shift.months), int(d.shift.days))
	}
	return time.Unix(t.Unix()+d.shift.seconds, int64(t.Nanosecond())+d.shift.nanos), ok
}

// beforeShift returns the day and time of d, in the zone in which days are added.
func (d date) beforeShift(now time.Time) (time.Time, bool) {
	zone := d.zone
	if zone == nil {
		zone = now.Location()
	}
	if d.hasShift && !d.hasClock && !d.hasDay && !d.hasWeekday { // it counts from this moment
		if d.zone == nil {
			return atFixedOffset(now), true
		}
		d.hour, d.minute, d.second, d.nanos = int64(now.Hour()), int64(now.Minute()), int64(now.Second()), int64(now.Nanosecond())
	}
	if !d.hasDay {
		d.month, d.day = int64(now.Month()), int64(now.Day())
	}
	year := d.year.value
	switch d.year.digits {
	case 0:
		year = int64(now.Year())
	case 2: // from 1969 to 2068
		year = 1969 + (year+31)%100
	}
	t := time.Date(int(year), time.Month(d.month), int(d.day), int(d.hour), int(d.minute), int(d.second), int(d.nanos), zone)
	// time.Date carries over what is out of range, and moves an hour that is skipped.
	shows := func(t time.Time) bool {
		return int64(t.Year()) == year && int64(t.Month()) == d.month && int64(t.Day()) == d.day &&
			int64(t.Hour()) == d.hour && int64(t.Minute()) == d.minute && int64(t.Second()) == d.second
	}
	if !d.hasZone || d.zone != nil {
		return t, shows(t) && year < farthestDays
	}
	// The name of the local zone picks one of an hour that comes twice.
	for _, t := range []time.Time{t, t.Add(time.Hour), t.Add(-time.Hour)} {
		if shows(t) && t.IsDST() == d.summer {
			return atFixedOffset(t), true
		}
	}
	return t, false
}

// atFixedOffset returns t in a zone whose clocks never change.
func atFixedOffset(t time.Time) time.Time { return t.In(time.FixedZone(t.Zone())) }
