package main

import (
	"archive/tar"
	"flag"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"slices"
	"strings"
)

var linuxSource = flag.String("linux", "/usr/src/linux-source-6.1.tar.xz", "Linux's source, as a directory or a .tar.xz `file`, for real rules")

// readLinux returns every path in Linux's source, and its MAINTAINERS file. There
// are no paths if the source is not installed.
func readLinux() (paths []string, maintainers string) {
	switch info, err := os.Stat(*linuxSource); {
	case os.IsNotExist(err):
		return nil, ""
	case must(info, err).IsDir():
		tree := os.DirFS(*linuxSource)
		check(fs.WalkDir(tree, ".", func(name string, _ fs.DirEntry, err error) error {
			if name != "." {
				paths = append(paths, name)
			}
			return err
		}))
		maintainers = string(must(fs.ReadFile(tree, "MAINTAINERS")))
	default:
		xz := exec.Command("xz", "--decompress", "--stdout", *linuxSource)
		xz.Stderr = os.Stderr
		output := must(xz.StdoutPipe())
		check(xz.Start())
		archive := tar.NewReader(output)
		for header, err := archive.Next(); err != io.EOF; header, err = archive.Next() {
			_, name, _ := strings.Cut(strings.TrimSuffix(must(header, err).Name, "/"), "/")
			if name != "" {
				paths = append(paths, name)
			}
			if name == "MAINTAINERS" {
				maintainers = string(must(io.ReadAll(archive)))
			}
		}
		must(io.Copy(io.Discard, output))
		check(xz.Wait())
	}
	return sideBySide(paths), maintainers
}

// maintainedFiles returns the F: lines of a MAINTAINERS file as rules, each once.
// It leaves out "*" and "*/", which match everything and would end each search.
func maintainedFiles(maintainers string) (rules []string) {
	for line := range strings.Lines(maintainers) {
		rule, ok := strings.CutPrefix(line, "F:\t")
		if rule = strings.TrimSpace(rule); strings.HasSuffix(rule, "/") {
			rule += "**"
		}
		if ok && rule != "*" && rule != "*/**" && !slices.Contains(rules, rule) {
			rules = append(rules, rule)
		}
	}
	return rules
}
