// Package glob matches whole paths against bash's patterns, in time that is
// never exponential. It does no I/O; package expand runs patterns against a
// file system.
//
// # Syntax
//
//	a*b         any run of characters within a name
//	a?b         any one character
//	[a-z] [!a]  one of a set, or none of it; [[:alpha:]] and the other classes
//	a/**/b      zero or more directories; at the end, files too
//	{a,b/c}     alternatives, which may nest; {1..9} and {a..e} are sequences
//	@(a|b)      one of; ?(...) at most once, *(...) any times, +(...) at least once
//	!(a|b)      anything but
//	\*          the character itself
//
// There are no syntax errors: what is not closed is literal. The only errors
// are the limits of [tameglob.Limits].
//
// # Paths
//
// The separator is a slash on every system. A trailing slash on a path says
// that it is a directory: "*/" and "a/**" match "a/" but not "a", while "a"
// matches both. Empty and . segments count for nothing, on either side. A ..
// segment is matched only by a literal .., and an absolute path only by an
// absolute pattern. Without DotGlob, a name's leading dot is matched only by a
// literal dot.
package glob
