package main

import (
	"os/user"
	"strconv"
)

// hostUsers and hostGroups are the host's accounts, whatever the file system.
type (
	hostUsers  struct{}
	hostGroups struct{}
)

func (hostUsers) ID(name string) (uint32, bool) {
	u, err := user.Lookup(name)
	if err != nil {
		return 0, false
	}
	return parseID(u.Uid)
}

func (hostUsers) Name(id uint32) (string, bool) {
	u, err := user.LookupId(formatID(id))
	if err != nil {
		return "", false
	}
	return u.Username, true
}

func (hostGroups) ID(name string) (uint32, bool) {
	g, err := user.LookupGroup(name)
	if err != nil {
		return 0, false
	}
	return parseID(g.Gid)
}

func (hostGroups) Name(id uint32) (string, bool) {
	g, err := user.LookupGroupId(formatID(id))
	if err != nil {
		return "", false
	}
	return g.Name, true
}

func parseID(text string) (uint32, bool) {
	id, err := strconv.ParseUint(text, 10, 32)
	return uint32(id), err == nil
}

func formatID(id uint32) string { return strconv.FormatUint(uint64(id), 10) }
