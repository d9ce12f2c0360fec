package find_test

import (
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/find"
	"github.com/tameglob/tameglob/internal/test/testkit"
)

// beyondGNU matches dates that only this package reads: a day and month with no
// year before a time, and a comma before the year.
var beyondGNU = regexp.MustCompile(`(?i)\d[ -]*(mar|sept|dec)[a-z.]* *(,|\d+ *(:|[ap]\.?m))`)

// datesAgree checks texts against GNU's date, which has the parser of its find.
// It returns how many of them are dates.
func datesAgree(t *testing.T, tz string, zone *time.Location, texts []string) (valid int) {
	t.Helper()
	version, _ := exec.Command("date", "--version").Output()
	testkit.Need(t, strings.Contains(string(version), "GNU"), "GNU date")
	// A line that is no date prints nothing, so a known one follows each.
	cmd := exec.Command("date", "-f", "-", "+%s %N")
	cmd.Env, cmd.Stdin = []string{"TZ=" + tz}, strings.NewReader(strings.Join(texts, "\n@7.7\n")+"\n@7.7\n")
	before := time.Now().In(zone)
	out, _ := cmd.Output()
	after := time.Now().In(zone)
	if before.Day() != after.Day() {
		return datesAgree(t, tz, zone, texts)
	}
	answers := strings.Split(string(out), "7 700000000\n")
	require.Len(t, answers, len(texts)+1)
	for i, text := range texts {
		sec, ns, isDate := strings.Cut(strings.TrimSpace(answers[i]), " ")
		s, _ := strconv.ParseInt(sec, 10, 64)
		n, _ := strconv.ParseInt(ns, 10, 64)
		edge, slack := time.Unix(s, n), time.Duration(0)
		if n%1e6 != 0 { // it came from the clock
			slack = after.Sub(before)
		}
		fsys := fstest.MapFS{"at": {ModTime: edge.Add(-slack)}, "after": {ModTime: edge.Add(1)}}
		got, err := run(fsys, nil, find.Env{Now: before}, "-type", "f", "-newermt", text)
		switch {
		case !isDate && !beyondGNU.MatchString(text):
			assert.ErrorContains(t, err, `"-newermt": bad argument`, text)
		case isDate && assert.NoError(t, err, text):
			assert.Equal(t, "./after\n", got, "%s is %v", text, edge.In(zone))
			valid++
		}
	}
	return valid
}

func TestDatesAgreeWithGNU(t *testing.T) {
	t.Parallel()
	texts := []string{
		"", "2020-02-29", "2021-02-29", "2020-13-01", "20-2-3", "20200203", "2020/02/03", "2/3/2020", "2/3/99", "12/25",
		"2020-02-03 04:05", "2020-02-03T04:05:06", "2020-02-03T04:05:06Z", "2020-02-03 04:05:06.789 +0200", "2020-02-03T04:05:06-07:30",
		"2020-02-03 04:05 UTC", "2020-02-03 UTC", "2020-02-03 4:05 UTC+2", "2020-02-03 24:00", "2020-02-03 4pm", "2020-02-03 12:30 a.m.", "13pm", "10:30",
		"Feb 3 2020", "February 3, 2020", "3 Feb 2020", "3-Feb-2020", "sept 3", "Mon, 03 Feb 2020 04:05:06 +0000", "Mon Feb  3 04:05:06 UTC 2020",
		"@1580702706", "@1580702706.25", "@-1.5", "@x", "now", "today", "yesterday", "tomorrow", "yesterday 10:00", "10:00 yesterday",
		"2 days ago", "-3 hours", "+90 min", "1 week ago", "last month", "next year", "1 hour 30 minutes ago", "fortnight ago", "-10seconds",
		"2020-01-31 +1 month", "2020-02-03 -1 day", "2020-02-03 04:05 2 hours ago", "monday", "last friday", "next sunday", "next tue", "soon", "2020-02-03 2020-02-04",
		"7 Mar 24", "14:30 +530", "7mar24", "Mar-7-24", "240307", "1430", "2024-03-07 (a (nested) note) 14:30 E.S.T.", "10:00 XST", "10:00 XYT",
		"@1,5", "@ 12", "@1 day", "1.5 days", "99999999999999999999", "9999999999999 years", "2024-03-07T", "2024-03-07T14", "14:60", "1:2:60",
	}
	for name := range strings.FieldsSeq(`a b c d e f g h i k l m n o p q r s t u v w x y z adt akdt akst art ast brst brt bst cat cdt cest cet clst clt cst
		eat edt eest eet est gmt gst hadt hast hst ist jst kst mdt mest mesz met mez msd msk mst ndt nst nzdt nzst pdt pst sast sgt sst ut wat west wet`) {
		texts = append(texts, "2024-03-07 14:30 "+name)
	}
	datesAgree(t, "XST3:30", zone, texts)
}

func TestRandomDatesAgreeWithGNU(t *testing.T) {
	t.Parallel()
	g := generator{Rand: testkit.NewRand(1)}
	texts := make([]string, 4000)
	for i := range texts {
		for range 1 + g.IntN(4) {
			texts[i] += g.Pick(
				"2024-03-07", "24-3-7", "2023-07-01T08:09", "3/7", "3/7/24", "2024/3/7", "7 Mar", "Dec. 31", "7-Sept-1999", "March 7,", "20240307", "240307", "Mar",
				"14:30", "2:03:04.5", "12am", "2:30 p.m.", "930", "7", "24", "1999", "+530", "-0800", "+5:30", "-2", "UTC", "Z", "EST", "CEST", "DST", "(x)",
				"fri", "Monday,", "third", "last", "next", "day", "2 weeks", "-3 months", "1.25 sec", "hours", "year", "ago", "hence", "yesterday", "now",
			) + " "
		}
	}
	assert.Greater(t, datesAgree(t, "XST3:30", zone, texts), len(texts)/3)
}

func TestDatesAcrossSummerTimeAgreeWithGNU(t *testing.T) {
	t.Parallel()
	for name, texts := range map[string][]string{
		"America/New_York": {
			"6 months ago", "180 days", "12:00 6 months ago", "2024-03-10 02:30", "2024-03-09 12:00 1 day", "2024-03-09 12:00 24 hours", "2024-11-03 01:30 EST",
			"2024-11-03 01:30 EDT", "2024-07-01 EST", "2024-07-01 EST DST", "2024-07-01 12:00 EDT 6 months", "2024-07-01 PST", "26 friday",
		},
		"Australia/Sydney": {"2024-01-01 12:00 AEDT", "2024-07-01 12:00 AEST"},
		"Asia/Shanghai":    {"2024-01-01 12:00 CST"},
	} {
		zone, err := time.LoadLocation(name)
		testkit.Need(t, err == nil, "the database of time zones")
		assert.Positive(t, datesAgree(t, name, zone, texts))
	}
}

func TestDatesBeyondGNU(t *testing.T) {
	now := time.Date(2026, 6, 1, 0, 0, 0, 0, time.UTC)
	for text, hour := range map[string]int{"7 Mar 2pm": 14, "7 Mar 9:00": 9, "7 March, 2026": 0} {
		edge := time.Date(2026, 3, 7, hour, 0, 0, 0, time.UTC)
		got, err := run(fstest.MapFS{"at": {ModTime: edge}, "after": {ModTime: edge.Add(1)}}, nil, find.Env{Now: now}, "-type", "f", "-newermt", text)
		require.NoError(t, err)
		assert.Equal(t, "./after\n", got, text)
	}
}
