package find

import (
	"fmt"
	"strconv"
	"time"
)

// timeLayouts holds the letters of strftime that package time can spell. find
// adds ten digits to seconds, of which the last is always 0.
var timeLayouts = [...]string{
	'a': "Mon", 'A': "Monday", 'b': "Jan", 'h': "Jan", 'B': "January", 'c': time.ANSIC,
	'd': "02", 'D': "01/02/06", 'x': "01/02/06", 'e': "_2", 'F': time.DateOnly, 'H': "15", 'I': "03",
	'j': "002", 'm': "01", 'M': "04", 'n': "\n", 'p': "PM", 'P': "pm", 'r': "03:04:05 PM", 'R': "15:04",
	't': "\t", 'y': "06", 'Y': "2006", 'z': "-0700", 'Z': "MST", '%': "%",
}

// formatTime returns what %T and a letter print. The letter 0 is %t.
func formatTime(t time.Time, letter byte) string {
	if int(letter) < len(timeLayouts) && timeLayouts[letter] != "" {
		return t.Format(timeLayouts[letter])
	}
	fraction := t.Format(".000000000") + "0"
	isoYear, isoWeek := t.ISOWeek()
	weekday := int(t.Weekday())
	switch letter {
	case 0:
		return t.Format("Mon Jan _2 15:04:05") + fraction + t.Format(" 2006")
	case '@':
		return strconv.FormatInt(t.Unix(), 10) + fraction
	case '+':
		return t.Format("2006-01-02+15:04:05") + fraction
	case 'S':
		return t.Format("05") + fraction
	case 'T', 'X':
		return t.Format(time.TimeOnly) + fraction
	case 's':
		return strconv.FormatInt(t.Unix(), 10)
	case 'C':
		return twoDigits(t.Year() / 100)
	case 'g':
		return twoDigits(isoYear % 100)
	case 'G':
		return strconv.Itoa(isoYear)
	case 'V':
		return twoDigits(isoWeek)
	case 'k':
		return fmt.Sprintf("%2d", t.Hour())
	case 'l':
		return fmt.Sprintf("%2d", (t.Hour()+11)%12+1)
	case 'u':
		return strconv.Itoa((weekday+6)%7 + 1)
	case 'w':
		return strconv.Itoa(weekday)
	case 'U':
		return twoDigits((t.YearDay() + 6 - weekday) / 7)
	case 'W':
		return twoDigits((t.YearDay() + 6 - (weekday+6)%7) / 7)
	}
	return string([]byte{'%', letter})
}

func twoDigits(n int) string { return fmt.Sprintf("%02d", n) }
