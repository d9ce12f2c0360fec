package main

import (
	"os"
	"runtime/debug"
)

// softMemoryLimit is where the collector stops letting the heap double. The
// default limits allow about 300 MiB of live data, so this keeps the process
// within 512 MiB.
const softMemoryLimit = 400 << 20

// tuneCollector sets the soft limit, unless the user has set one or has changed
// a limit on what is held: a heap that must pass it would be collected all the
// time.
func (f *flags) tuneCollector() {
	l := f.given.Limits
	if l.MaxPathBytes|l.MaxResults|l.MaxMatchSteps|f.archiveBytes|f.archiveEntries == 0 && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(softMemoryLimit)
	}
}
