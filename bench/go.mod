module github.com/tameglob/tameglob/bench

go 1.26.0

require (
	github.com/bmatcuk/doublestar/v4 v4.10.7
	github.com/charlievieth/fastwalk v1.0.14
	github.com/gobwas/glob v1.1.0
	github.com/moby/patternmatcher v0.6.1
	github.com/tameglob/tameglob v0.0.0
	golang.org/x/sys v0.50.0
	golang.org/x/text v0.44.0
)

replace github.com/tameglob/tameglob => ../
