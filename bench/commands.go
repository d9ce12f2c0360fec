package main

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// source returns a directory with Linux's source, or else the usual tree.
func (b *bench) source() string {
	switch info, err := os.Stat(*linuxSource); {
	case os.IsNotExist(err):
		fmt.Fprintf(os.Stderr, "%s is missing, so %s stands in for it\n", *linuxSource, b.tree)
		return b.tree
	case must(info, err).IsDir():
		return *linuxSource
	}
	dir := filepath.Join(b.scratch, "linux")
	if os.Mkdir(dir, 0o755) == nil {
		check(exec.Command("tar", "-xf", *linuxSource, "-C", dir, "--strip-components=1").Run())
	}
	return dir
}

// copies returns a new directory with as many copies of the source as make so
// many entries, and their number. Files have their size but, unless git reads
// them, no contents. Every tenth is of today, and the others of last year.
func (b *bench) copies(name string, entries int) (dir string, count int) {
	source, dir := b.source(), filepath.Join(b.scratch, name)
	old := time.Now().AddDate(-1, 0, 0)
	for n := 0; count < entries; n++ {
		check(fs.WalkDir(os.DirFS(source), ".", func(path string, d fs.DirEntry, err error) error {
			to := filepath.Join(dir, fmt.Sprint("copy", n), path)
			switch count++; {
			case err != nil:
				return err
			case d.IsDir():
				return os.MkdirAll(to, 0o755)
			case d.Name() == ".gitignore": // Debian ends the top one with a rule that ignores everything
				return os.WriteFile(to, []byte(strings.Replace(string(must(os.ReadFile(filepath.Join(source, path)))), "\n/*\n", "\n", 1)), 0o644)
			}
			file := must(os.Create(to))
			check(file.Truncate(must(d.Info()).Size()))
			if check(file.Close()); count%10 == 0 {
				return nil
			}
			return os.Chtimes(to, old, old)
		}))
	}
	return dir, count
}

// commands times whole processes, start-up included.
func (b *bench) commands() {
	dir, count := b.copies("commands", 400_000)
	table(fmt.Sprintf("Whole processes, on %d entries", count), "Work", "Ours", "Small build", "bfs", "fd", "GNU find", "Against bfs", "Small build against bfs")
	for _, c := range []struct{ ours, find, fd string }{
		{"list **/*.c", "-name *.c", "--glob *.c"},
		{"find . -name *.c", "-name *.c", "--glob *.c"},
		{"list **/*.rs", "-name *.rs", "--glob *.rs"},
		{"find . -name *.rs", "-name *.rs", "--glob *.rs"},
		{"find . -name *test*", "-name *test*", "--glob *test*"},
		{"find . -type f -size +10k", "-type f -size +10k", "--type f --size +10241b"},
	} {
		command := func(program, args string) runner {
			return b.running(dir, append([]string{program}, strings.Fields(args)...)...)
		}
		t := race(c.ours, b.rounds, command(b.tameglob(), c.ours), command(b.smallBuild(), c.ours), command("bfs", ". "+c.find),
			command("fdfind", "--unrestricted --case-sensitive "+c.fd), command("find", ". "+c.find))
		row(code(c.ours), ms(t[0]), ms(t[1]), ms(t[2]), ms(t[3]), ms(t[4]), times(t[2]/t[0]), times(t[2]/t[1]))
	}
	t := alone(b.rounds, func() { b.start(dir, b.tameglob(), "--version") }, func() { b.start(dir, b.smallBuild(), "--version") })
	size := func(file string) string { return mebi(float64(must(os.Stat(file)).Size())) }
	fmt.Printf("\nStart-up, as `tameglob --version`, takes %s of that, and %s in the small build. The programs have %s and %s.\n",
		ms(t[0]), ms(t[1]), size(b.tameglob()), size(b.smallBuild()))
	check(os.RemoveAll(dir))
}

// gitignore lists what git would add, in a repository with nothing tracked.
func (b *bench) gitignore() {
	dir, count := b.copies("git", 1)
	dir = filepath.Join(dir, "copy0")
	check(exec.Command("git", "init", "-q", dir).Run())
	table(fmt.Sprintf("What git does not ignore, of %d entries", count), "Work", "Ours", "git", "fd", "ripgrep", "Against the fastest")
	t := race("gitignore", b.rounds,
		b.running(dir, b.tameglob(), "list", "--gitignore", "--dotglob", "--type", "f", "**"),
		b.running(dir, "git", "-c", "core.quotePath=false", "ls-files", "--others", "--exclude-standard"),
		b.running(dir, "fdfind", "--hidden", "--exclude", ".git", "--type", "f"),
		b.running(dir, "rg", "--files", "--hidden", "--glob", "!.git"))
	fastest := t[1]
	for _, peer := range t[2:] {
		if peer < fastest { // one that is not installed is NaN
			fastest = peer
		}
	}
	row(code("list --gitignore"), ms(t[0]), ms(t[1]), ms(t[2]), ms(t[3]), times(fastest/t[0]))
	check(os.RemoveAll(dir))
}

// everyday shows that ordinary work on a large tree needs no flag.
func (b *bench) everyday() {
	dir, count := b.copies("everyday", 1_000_000)
	table(fmt.Sprintf("With no flags, on %d entries", count), "Work", "Paths", "Ours", "GNU find", "Speed", "Our peak memory")
	for _, expression := range []string{"-size +10k", "-mtime -1", "-empty", `-regex .*/[a-z]+_[a-z]+\.[ch]`, `-regex .*\btest\b.*`, "-name *.c"} {
		theirs := strings.Fields("find . " + expression)
		ours := append([]string{b.tameglob()}, theirs...)
		if expression == "-name *.c" {
			ours = []string{b.tameglob(), "list", "**/*.c"}
		}
		t := race(expression, min(b.rounds, 3), b.running(dir, ours...), b.running(dir, theirs...))
		_, peak := b.measured(dir, ours...)
		row(code(strings.Join(ours[1:], " ")), fmt.Sprint(len(b.output())), ms(t[0]), ms(t[1]), times(t[1]/t[0]), mebi(peak))
	}

	// GNU find says what must be left, and then deletes as much from a new tree.
	args := []string{"find", ".", "-name", "*.[ch]", "-delete"}
	want := b.running(dir, "find", ".", "!", "-name", "*.[ch]")()()
	start := time.Now()
	o, peak := b.measured(dir, append([]string{b.tameglob()}, args...)...)
	took := float64(time.Since(start))
	if left := b.running(dir, "find", ".")()(); o.status != 0 || !slices.Equal(left, want) {
		check(fmt.Errorf("-delete: status %d, and %d paths left of %d: %s", o.status, len(left), len(want), o.stderr))
	}
	deleted := count + 1 - len(b.output())
	check(os.RemoveAll(dir))
	b.copies("everyday", 1_000_000)
	start = time.Now()
	b.running(dir, args...)()
	theirs := float64(time.Since(start))
	row(code(strings.Join(args, " ")), fmt.Sprint(deleted), ms(took), ms(theirs), times(theirs/took), mebi(peak))
	check(os.RemoveAll(dir))
}
