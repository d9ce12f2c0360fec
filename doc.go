// Package tameglob holds the words that all of tameglob's packages share: the
// [Options], the [Limits] and the [Budget] that enforces them.
//
// tameglob is bash's pathname expansion as a library. No pattern takes
// exponential time, and no call does more work than its budget allows, so both
// patterns and trees may come from strangers. Passing a limit is always an
// error, never a shorter answer.
//
// The work is done by these packages:
//
//   - extglob matches one string, as case and [[ == ]] do.
//   - glob matches whole paths: patterns, sets and ignore files. It also
//     compares and explains patterns.
//   - expand runs patterns against any [io/fs.FS].
//   - find runs find(1) expressions against any [io/fs.FS].
//   - fileroots scans directories that are known by a namespace.
//   - vfs has file systems to run them on: a confined host directory, memory,
//     and wrappers that stack. Archives, S3 and AgentFS are below it.
package tameglob
