package find

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// The kinds of token in a date. Each is a character, so that the kinds of a
// whole date spell its shape: "7 Mar 24 14:30 +530" has the shape nMnn:ns. The
// signs : / , and @ are their own kinds.
const (
	plainNumber    = 'n' // 7
	signedNumber   = 's' // +530, and the -03 of 2026-03-07
	plainFraction  = 'f' // 1.5
	signedFraction = 'g' // -1.5
	monthName      = 'M' // its value is 1 for January
	weekdayName    = 'W' // 0 for Sunday
	halfOfDay      = 'p' // 0 for am, 12 for pm
	ordinalWord    = 'o' // -1 for last, 3 for third
	unitName       = 'u' // week; the value is an index into dateUnits
	directionWord  = 'a' // -1 for ago, 1 for hence
	nearbyDay      = 'y' // -1 for yesterday
	standardZone   = 'z' // minutes east of Greenwich
	summerZone     = 'd' // the same
	localZone      = 'l' // 1 for the local zone's name in summer, 0 for its other
	summerWord     = 'D' // DST
	letterT        = 'T' // between a day and its time, or else a military zone
)

// A dateToken is a number, a word or a sign.
type dateToken struct {
	kind   byte
	value  int64 // of a number, without its sign
	sign   int64 // of a number: 1 or -1
	digits int   // before any fraction
	nanos  int64 // the fraction
}

func (t dateToken) signed() int64 { return t.sign * t.value }

// A shift is a distance in time. Months and days have no fixed length.
type shift struct{ months, days, seconds, nanos int64 }

type dateUnit struct {
	name string
	shift
}

var dateUnits = []dateUnit{
	{"year", shift{months: 12}}, {"month", shift{months: 1}},
	{"fortnight", shift{days: 14}}, {"week", shift{days: 7}}, {"day", shift{days: 1}},
	{"hour", shift{seconds: 3600}}, {"minute", shift{seconds: 60}}, {"min", shift{seconds: 60}},
	{"second", shift{seconds: 1}}, {"sec", shift{seconds: 1}},
}

// The abbreviations of zones that GNU find knows, by minutes east of Greenwich.
// The single letters are the military ones.
var (
	standardZones = map[int64]string{
		-720: "sst y", -660: "x", -600: "hst hast w", -540: "akst v", -480: "pst u", -420: "mst", -360: "cst s",
		-300: "est r", -240: "ast clt q", -210: "nst", -180: "art brt p", -120: "o", -60: "n", 0: "utc ut gmt wet z",
		60: "cet met mez wat a", 120: "eet cat sast b", 180: "eat msk c", 240: "d", 300: "e", 330: "ist", 360: "f",
		420: "g", 480: "sgt h", 540: "jst kst i", 600: "gst k", 660: "l", 720: "nzst m",
	}
	summerZones = map[int64]string{
		-540: "hadt", -480: "akdt", -420: "pdt", -360: "mdt", -300: "cdt", -240: "edt", -180: "adt clst", -150: "ndt",
		-120: "brst", 60: "bst west", 120: "cest mest mesz", 180: "eest", 240: "msd", 780: "nzdt",
	}
)

// dateWords holds every word of a date, in lower case.
var dateWords = sync.OnceValue(func() map[string]dateToken {
	words := map[string]dateToken{}
	add := func(kind byte, value int64, names string) {
		for name := range strings.FieldsSeq(names) {
			words[name] = dateToken{kind: kind, value: value, sign: 1}
		}
	}
	// series gives rising values to the names between commas.
	series := func(kind byte, first int64, list string) {
		for i, names := range strings.Split(list, ",") {
			add(kind, first+int64(i), names)
			if kind == monthName || kind == weekdayName {
				add(kind, first+int64(i), names[:3]+" "+names[:3]+".")
			}
		}
	}
	series(monthName, 1, "january,february,march,april,may,june,july,august,september sept,october,november,december")
	series(weekdayName, 0, "sunday,monday,tuesday tues,wednesday wednes,thursday thur thurs,friday,saturday")
	// A second is always the unit.
	series(ordinalWord, -1, "last,this,next first,,third,fourth,fifth,sixth,seventh,eighth,ninth,tenth,eleventh,twelfth")
	series(nearbyDay, -1, "yesterday,today now,tomorrow")
	series(directionWord, -1, "ago,,hence")
	add(halfOfDay, 0, "am a.m. a.m am.")
	add(halfOfDay, 12, "pm p.m. p.m pm.")
	add(summerWord, 0, "dst")
	add(letterT, -420, "t")
	for i, unit := range dateUnits {
		add(unitName, int64(i), unit.name+" "+unit.name+"s")
	}
	for minutes, names := range standardZones {
		add(standardZone, minutes, names)
	}
	for minutes, names := range summerZones {
		add(summerZone, minutes, names)
	}
	return words
})

// nextDateToken matches a number, with its sign, digits and fraction as groups,
// or a word, or any other character.
var nextDateToken = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(?:(?:([+-])\s*)?(\d+)(?:[.,](\d+))?|[a-z][a-z.]*|(?s:.))`)
})

// dateTokens splits a date. local says whether a word is a name of the local zone.
func dateTokens(text string, local func(word string) (summer, ok bool)) (tokens []dateToken, ok bool) {
	comments := 0 // parentheses that are open
	for text = strings.ToLower(text); text != ""; {
		groups := nextDateToken().FindStringSubmatch(text)
		text = text[len(groups[0]):]
		var token dateToken
		switch c := groups[0][0]; {
		case c == '(':
			comments++
			continue
		case comments > 0:
			if c == ')' {
				comments--
			}
			continue
		case groups[2] != "":
			token, ok = numberToken(groups[1], groups[2], groups[3])
		case c == '+', c == '-', strings.TrimSpace(groups[0]) == "": // such as the first dash of 7-Mar-2026
			continue
		case strings.Contains(":/,@", groups[0]):
			token, ok = dateToken{kind: c}, true
		default:
			token, ok = wordToken(groups[0], local)
		}
		if tokens = append(tokens, token); !ok {
			return nil, false
		}
	}
	return tokens, true
}

func numberToken(sign, digits, fraction string) (dateToken, bool) {
	value, err := strconv.ParseInt(digits, 10, 56)
	token := dateToken{kind: plainNumber, value: value, sign: 1, digits: len(digits)}
	token.nanos, _ = strconv.ParseInt((fraction + "000000000")[:9], 10, 64)
	switch {
	case sign != "" && fraction != "":
		token.kind = signedFraction
	case sign != "":
		token.kind = signedNumber
	case fraction != "":
		token.kind = plainFraction
	}
	if sign == "-" {
		token.sign = -1
	}
	return token, err == nil
}

func wordToken(word string, local func(string) (summer, ok bool)) (dateToken, bool) {
	bare := strings.ReplaceAll(word, ".", "") // E.S.T. and Sept.
	// The local zone's names come first: CST is China's as well as Chicago's.
	if summer, ok := local(bare); ok && !slices.Contains([]string{"utc", "ut", "gmt"}, bare) {
		if summer {
			return dateToken{kind: localZone, value: 1}, true
		}
		return dateToken{kind: localZone}, true
	}
	token, ok := dateWords()[word]
	if !ok {
		token = dateWords()[bare]
		ok = token.kind == monthName || len(bare) > 1 && (token.kind == standardZone || token.kind == summerZone)
	}
	return token, ok
}
