// Package fuzz holds the fuzz targets. Their seeds, and the findings kept in
// testdata, run as ordinary tests. To search for more:
//
//	go test ./fuzz -run '^$' -fuzz '^FuzzPattern$' -fuzztime 5m
package fuzz
