package main

import (
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// linuxTarball is installed by Debian's package linux-source-6.1.
const linuxTarball = "/usr/src/linux-source-6.1.tar.xz"

// archive lists a real tarball under the default caps. Each run takes seconds,
// so there is only one, whatever -rounds says.
func (b *bench) archive() {
	info, err := os.Stat(linuxTarball)
	if err != nil {
		fmt.Printf("\n%s is missing (Debian's linux-source-6.1), so the archive section is left out.\n", linuxTarball)
		return
	}
	for _, tool := range []string{"tar", "xz", "time"} {
		if _, err := exec.LookPath(tool); err != nil {
			fmt.Printf("\n%s is not installed, so the archive section is left out.\n", tool)
			return
		}
	}
	const mostMemory = 150 << 20
	tameglob := b.tameglob()
	table("Listing Linux's source, a tar.xz of "+mebi(float64(info.Size())), "Command", "Names", "Time", "Against tar's time", "Peak memory")
	var want []string
	var tarTime float64
	for _, run := range []struct {
		shown string
		args  []string
	}{
		{"tar -t", []string{"tar", "--quoting-style=literal", "-tf", linuxTarball}},
		{"list --dotglob '**'", []string{tameglob, "--root", linuxTarball, "list", "--dotglob", "**"}},
		{"cat | --root - find", []string{"sh", "-c", `cat "$1" | "$0" --root - find linux-source-6.1`, tameglob, linuxTarball}},
	} {
		start := time.Now()
		o, memory := b.measured(b.scratch, run.args...)
		took := float64(time.Since(start))
		if o.status != 0 {
			check(fmt.Errorf("%s: status %d: %s", run.shown, o.status, o.stderr))
		}
		names := b.output()
		for i, name := range names {
			names[i] = strings.TrimSuffix(name, "/")
		}
		if slices.Sort(names); want == nil {
			want, tarTime = names, took
		} else if !slices.Equal(names, want) {
			check(fmt.Errorf("%s: its %d names are not tar's %d", run.shown, len(names), len(want)))
		} else if memory > mostMemory {
			check(fmt.Errorf("%s took %s", run.shown, mebi(memory)))
		}
		row(code(run.shown), fmt.Sprint(len(names)), number(took/1e9, " s"), times(took/tarTime), mebi(memory))
	}
}
