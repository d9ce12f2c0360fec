// Package expand runs patterns against any [io/fs.FS], breadth-first and under
// a budget.
//
// [Glob] returns the clean, sorted paths that match one pattern.
// [Walk] streams the entries that a set of rules includes. [Words]
// is the shell's own step, equal to bash in order and spelling, and [Fields]
// is the same for a shell that has already split and quoted its words. [OS] is
// Glob on the real machine, for a path that the user typed.
//
// All read a directory at most once however many patterns, braces or ** lead
// to it, never read one below which nothing can match, and cross literal
// segments without listing them.
//
// A missing path, a link loop or a file where a directory is needed is no match
// and no error. A directory that may not be read is skipped, as in bash. Any
// other error ends the call, unless [tameglob.Options.OnError] lets it go.
//
// Paths are relative to Options.Dir, or start at the file system's root if the
// pattern is absolute. [io/fs] has no way out of a file system, but os.DirFS
// follows links that lead out of its directory; vfs.Host does not.
package expand
