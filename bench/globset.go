package main

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// debianCrates is where Debian's librust-*-dev packages put their source.
const debianCrates = "/usr/share/cargo/registry"

// buildGlobset builds the program in globset/, offline, and returns its path.
// Without cargo or the crate it prints a note and returns "".
func (b *bench) buildGlobset() string {
	crates := must(filepath.Glob(filepath.Join(debianCrates, "globset-*")))
	if _, err := exec.LookPath("cargo"); err != nil || len(crates) == 0 {
		fmt.Println("\nglobset is left out: it needs Debian's cargo and librust-globset-dev.")
		return ""
	}
	dir := filepath.Join(b.scratch, "globset") // a copy, since cargo writes beside the source
	check(os.CopyFS(dir, os.DirFS("globset")))
	build := exec.Command("cargo", "build", "--release", "--offline", "--quiet", "--target-dir", "target",
		"--config", `source.crates-io.replace-with="debian"`, "--config", `source.debian.directory="`+debianCrates+`"`)
	build.Dir, build.Stderr = dir, os.Stderr
	check(build.Run())
	fmt.Printf("\nThe Rust peer is %s, built with link-time optimisation.\n", filepath.Base(crates[len(crates)-1]))
	return filepath.Join(dir, "target", "release", "globset-peer")
}

// A globset is that program, running with one set of rules and paths. A command
// and its reply take some microseconds, against milliseconds for a pass.
type globset struct {
	process  *exec.Cmd
	commands io.WriteCloser
	replies  *bufio.Reader
	paths    []string
}

func (b *bench) startGlobset(program string, rules, paths []string) *globset {
	write := func(name string, lines []string) string {
		name = filepath.Join(b.scratch, name)
		check(os.WriteFile(name, []byte(strings.Join(lines, "\n")), 0o644))
		return name
	}
	process := exec.Command(program, write("rules", rules), write("paths", paths))
	process.Stderr = os.Stderr
	g := &globset{process, must(process.StdinPipe()), bufio.NewReader(must(process.StdoutPipe())), paths}
	check(process.Start())
	return g
}

func (g *globset) ask(command string) string {
	must(fmt.Fprintln(g.commands, command))
	return must(g.replies.ReadString('\n'))
}

// match is a runner.
func (g *globset) match() func() []string {
	g.ask("match")
	return func() (matches []string) {
		for i, found := range g.ask("answer") {
			if found == '1' {
				matches = append(matches, g.paths[i])
			}
		}
		return matches
	}
}

func (g *globset) stop() {
	check(g.commands.Close())
	check(g.process.Wait())
}
