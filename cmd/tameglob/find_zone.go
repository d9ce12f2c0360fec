package main

import (
	"encoding/binary"
	"os"
	"strings"
	"time"
)

// localZone returns the time zone that GNU find would use. Go knows a TZ that names
// a zone, such as Asia/Tokyo. One that spells its rules out, such as JST-9 or
// EST5EDT,M3.2.0,M11.1.0, it silently takes for UTC.
func localZone() *time.Location {
	rules := os.Getenv("TZ")
	if onWindows || rules == "" || time.Local.String() != "UTC" || strings.Contains(rules, "\n") {
		return time.Local
	}
	// Go does read such rules at the end of a zone file, so make the smallest one
	// (RFC 8536): twice a header and one zone, UTC, with no transitions.
	block := append([]byte("TZif2"), make([]byte, 15+4*4)...) // padding, and four counts of nothing
	block = binary.BigEndian.AppendUint32(block, 1)           // zones
	block = binary.BigEndian.AppendUint32(block, 4)           // bytes of their names
	block = append(block, "\x00\x00\x00\x00\x00\x00UTC\x00"...)
	zone, err := time.LoadLocationFromTZData(rules, []byte(string(block)+string(block)+"\n"+rules+"\n"))
	if err != nil {
		return time.Local
	}
	return zone
}
