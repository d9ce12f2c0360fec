package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
)

// tameglob returns the command, built from the checkout.
func (b *bench) tameglob() string { return b.build("tameglob", "") }

// smallBuild returns the command without S3 and SQLite.
func (b *bench) smallBuild() string { return b.build("tameglob-small", "tameglob_small") }

func (b *bench) build(name, tags string) string {
	program := filepath.Join(b.scratch, name)
	if _, err := os.Stat(program); err != nil {
		build := exec.Command("go", "build", "-C", "..", "-tags", tags, "-o", program, "./cmd/tameglob")
		build.Stderr = os.Stderr
		check(build.Run())
	}
	return program
}

// An outcome is how a process ended.
type outcome struct {
	status int
	stderr string
}

// start runs a process to its end, with its output in a file that output reads.
func (b *bench) start(dir string, args ...string) outcome {
	out := must(os.Create(filepath.Join(b.scratch, "out")))
	defer func() { check(out.Close()) }()
	var stderr bytes.Buffer
	cmd := exec.Command(args[0], args[1:]...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = dir, out, &stderr
	if err := cmd.Run(); !errors.As(err, new(*exec.ExitError)) {
		check(err)
	}
	return outcome{cmd.ProcessState.ExitCode(), stderr.String()}
}

// output returns the lines that the last process printed.
func (b *bench) output() []string {
	lines := strings.Split(string(must(os.ReadFile(filepath.Join(b.scratch, "out")))), "\n")
	return lines[:len(lines)-1]
}

// measured is start that also gives the process's peak memory in bytes. That
// comes from GNU time, since a child of this process would be charged for the
// memory that this one had when it forked.
func (b *bench) measured(dir string, args ...string) (outcome, float64) {
	report := filepath.Join(b.scratch, "memory")
	o := b.start(dir, append([]string{must(exec.LookPath("time")), "-q", "-f", "%M", "-o", report}, args...)...)
	return o, 1024 * must(strconv.ParseFloat(strings.TrimSpace(string(must(os.ReadFile(report)))), 64))
}

// running returns a runner for a command that prints paths, or nil if it is not
// installed.
func (b *bench) running(dir string, args ...string) runner {
	if _, err := exec.LookPath(args[0]); err != nil {
		fmt.Fprintf(os.Stderr, "%s is not installed, and is left out\n", args[0])
		return nil
	}
	return func() func() []string {
		if o := b.start(dir, args...); o.status != 0 {
			check(fmt.Errorf("%q: status %d: %s", args, o.status, o.stderr))
		}
		return func() []string {
			paths := b.output()
			for i, p := range paths {
				paths[i] = strings.TrimSuffix(strings.TrimPrefix(p, "./"), "/")
			}
			return visible(paths)()
		}
	}
}

// create makes an empty file or directory, and its parents.
func create(name string, dir bool) {
	if dir {
		check(os.MkdirAll(name, 0o755))
	} else if err := os.WriteFile(name, nil, 0o644); err != nil {
		check(os.MkdirAll(filepath.Dir(name), 0o755))
		check(os.WriteFile(name, nil, 0o644))
	}
}
