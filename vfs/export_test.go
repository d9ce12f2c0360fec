package vfs

// HostKinds opens a Host in each of the ways that this platform has.
var HostKinds = map[string]func(dir string) (*HostFS, error){
	"default":  Host,
	"portable": func(dir string) (*HostFS, error) { return newHost(dir, openPortable) },
}
