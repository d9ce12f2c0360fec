// Package gitconfig reads the two settings of git that bear on what it ignores,
// from the files and variables that git would read them from.
//
// It runs no program, git included, and opens only regular files, up to a size.
// So the configuration of a stranger's repository can change which paths are
// listed there, and nothing else.
package gitconfig

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/user"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"syscall"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/internal/brief"
)

// Settings are core.excludesFile and core.ignoreCase.
type Settings struct {
	// ExcludesFile is a path, which need not exist, or "" for none. A relative one
	// starts at the top of the repository.
	ExcludesFile string
	IgnoreCase   bool
}

const (
	// maxDepth is git's own limit on includes inside includes.
	maxDepth = 10
	// byteCost is the steps charged for each byte that is read, as for an ignore
	// file: the default limit allows 30 MB. fileCost is for opening one, and ends
	// includes that multiply at each level after 50,000.
	byteCost = 16
	fileCost = 10_000
)

// A reader works out the settings of one repository.
type reader struct {
	Settings
	gitDir, commonDir string // "" outside a repository
	budget            *tameglob.Budget

	skipped        error // for a setting that was passed over
	worktreeConfig bool
	// urls are those of all remotes. The condition hasconfig needs them, even the
	// ones that come after it, so if asked is set a second pass follows.
	urls         []string
	asked, known bool
}

// Read returns the settings in the repository whose git directory has the
// absolute path gitDir, or for "" outside any. Its work is charged as steps.
func Read(gitDir string, budget *tameglob.Budget) (Settings, error) {
	r := &reader{gitDir: gitDir, commonDir: gitDir, budget: budget}
	if gitDir != "" {
		common, err := ReadFile(filepath.Join(gitDir, "commondir"), budget)
		if err != nil {
			return Settings{}, err
		}
		if common != "" {
			r.commonDir = Beside(gitDir, strings.TrimRight(common, "\r\n"))
		}
	}
	err := r.readAll()
	if err == nil && r.asked {
		r.known = true
		err = r.readAll()
	}
	return r.Settings, cmp.Or(err, r.skipped)
}

// Beside returns a path that is absolute as it is, and any other as one in dir.
// Unlike filepath.Join it leaves .. to the system, which knows about links.
func Beside(dir, path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return dir + string(filepath.Separator) + path
}

// readAll reads every source, from the weakest to the strongest.
func (r *reader) readAll() error {
	r.Settings = Settings{ExcludesFile: userFile("ignore")}
	var files []string
	if off, _ := parseBool(os.Getenv("GIT_CONFIG_NOSYSTEM")); !off {
		files = append(files, cmp.Or(os.Getenv("GIT_CONFIG_SYSTEM"), systemFile()))
	}
	if global, ok := os.LookupEnv("GIT_CONFIG_GLOBAL"); ok {
		files = append(files, global)
	} else if files = append(files, userFile("config")); home() != "" {
		files = append(files, Beside(home(), ".gitconfig"))
	}
	if r.gitDir != "" {
		files = append(files, Beside(r.commonDir, "config"))
	}
	for _, file := range files {
		r.worktreeConfig = false // only the repository's own file can turn it on
		if err := r.include(file, 0); err != nil {
			return err
		}
	}
	if r.worktreeConfig && r.gitDir != "" {
		if err := r.include(Beside(r.gitDir, "config.worktree"), 0); err != nil {
			return err
		}
	}
	variables, err := environment()
	for i := 0; i < len(variables) && err == nil; i++ {
		err = r.set(variables[i], "", 0)
	}
	if err != nil {
		return fmt.Errorf("git's settings in the environment: %w", err)
	}
	return nil
}

// home returns the home directory, as git finds it.
func home() string {
	dir, _ := os.UserHomeDir() // "" if there is none
	return cmp.Or(os.Getenv("HOME"), dir)
}

// userFile returns the path of a file in ~/.config/git, or "" with no home.
func userFile(name string) string {
	if dir := os.Getenv("XDG_CONFIG_HOME"); dir != "" {
		return Beside(dir, filepath.Join("git", name))
	} else if home() != "" {
		return Beside(home(), filepath.Join(".config", "git", name))
	}
	return ""
}

// systemFile returns where the usual builds of git keep the machine's settings.
func systemFile() string {
	if runtime.GOOS == "windows" {
		return filepath.Join(cmp.Or(os.Getenv("ProgramFiles"), `C:\Program Files`), `Git\etc\gitconfig`)
	}
	return "/etc/gitconfig"
}

// ReadFile returns the text of a file that git's settings name. One that is
// missing, or that is a special file, such as /dev/null or a FIFO, is empty.
func ReadFile(path string, budget *tameglob.Budget) (string, error) {
	if err := budget.Charge(tameglob.MaxMatchSteps, fileCost); err != nil {
		return "", err
	}
	info, err := os.Stat(path)
	if err == nil && info.IsDir() {
		return "", &fs.PathError{Op: "read", Path: path, Err: syscall.EISDIR}
	}
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR) || err == nil && (!info.Mode().IsRegular() || info.Size() == 0) {
		return "", nil // the files of /proc, some of which block, have no size
	} else if err != nil {
		return "", err
	}
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close() //nolint:errcheck // it only read
	data, err := io.ReadAll(io.LimitReader(file, int64(budget.Left(tameglob.MaxMatchSteps)/byteCost+1)))
	if err != nil {
		return "", err
	}
	return string(data), budget.Charge(tameglob.MaxMatchSteps, byteCost*len(data))
}

// A placedError has the file and the line at which reading failed.
type placedError struct{ error }

func (e placedError) Unwrap() error { return e.error }

// include reads a file that lies so many includes deep.
func (r *reader) include(file string, depth int) error {
	text, err := ReadFile(file, r.budget)
	if depth == 0 && errors.Is(err, fs.ErrPermission) { // as git does, say under sudo with another's home
		return nil
	} else if err != nil || text == "" {
		return err
	} else if depth > maxDepth {
		return fmt.Errorf("includes are more than %d deep", maxDepth)
	}
	variables, line, err := parse(text)
	for i := 0; i < len(variables) && err == nil; i++ {
		line, err = variables[i].line, r.set(variables[i], file, depth)
	}
	if _, placed := errors.AsType[placedError](err); err != nil && !placed {
		return placedError{fmt.Errorf("%s, line %d: %w", brief.Quote(file), line, err)}
	}
	return err
}

// set takes in a variable of a file, or for "" of the environment.
func (r *reader) set(v variable, file string, depth int) (err error) {
	section, rest, _ := strings.Cut(v.key, ".")
	cost := len(v.key)
	if section == "includeif" || strings.HasPrefix(v.value, "~") { // the system may be asked for a path or a user
		cost += fileCost
	}
	if err := r.budget.Charge(tameglob.MaxMatchSteps, cost); err != nil {
		return err
	}
	switch condition, isPath := strings.CutSuffix(rest, ".path"); {
	case strings.HasPrefix(v.value, "%(prefix)/") && (v.key == "core.excludesfile" || v.key == "include.path" || section == "includeif" && isPath):
		r.skipped = fmt.Errorf("cannot expand %s: only git knows where it is installed", brief.Quote(v.value))
	case v.key == "core.excludesfile":
		r.ExcludesFile, err = v.path()
	case v.key == "core.ignorecase":
		r.IgnoreCase, err = v.boolean()
	case v.key == "extensions.worktreeconfig":
		r.worktreeConfig, err = v.boolean()
	case section == "remote" && strings.HasSuffix(rest, ".url") && !r.known:
		r.urls = append(r.urls, v.value)
	case v.key == "include.path", section == "includeif" && isPath:
		if section == "includeif" {
			if holds, err := r.holds(condition, file); !holds {
				return err
			}
		}
		path, err := v.path()
		if err != nil {
			return err
		} else if file == "" && !filepath.IsAbs(path) {
			return errors.New("a relative include must come from a file")
		}
		return r.include(Beside(filepath.Dir(file), path), depth+1)
	}
	return err
}

// holds evaluates the condition of an includeIf in a file. One that git does not
// know is false.
func (r *reader) holds(condition, file string) (bool, error) {
	kind, pattern, _ := strings.Cut(condition, ":")
	var texts []string // one of which must match
	switch {
	case kind == "hasconfig" && strings.HasPrefix(pattern, "remote.*.url:"):
		if _, pattern, _ = strings.Cut(pattern, ":"); r.known {
			texts = r.urls
		}
		r.asked = true
	case r.gitDir == "":
	case kind == "onbranch":
		head, err := ReadFile(Beside(r.gitDir, "HEAD"), r.budget)
		if err != nil {
			return false, err
		}
		if branch, ok := strings.CutPrefix(strings.TrimSpace(head), "ref: refs/heads/"); ok {
			texts = []string{branch}
		}
	case kind == "gitdir", kind == "gitdir/i":
		pattern, texts = gitDirPattern(pattern, file), spellings(r.gitDir)
	}
	if len(texts) == 0 {
		return false, nil
	}
	if strings.HasSuffix(pattern, "/") && kind != "hasconfig" {
		pattern += "**"
	}
	opts := &tameglob.Options{DotGlob: true, NoBraces: true, NoExtGlob: true, NoCaseGlob: kind == "gitdir/i", Budget: r.budget}
	compiled, err := glob.Compile(asNames(pattern, true), opts)
	for i := 0; i < len(texts) && err == nil; i++ {
		var ok bool
		if ok, err = compiled.MatchBudget(asNames(texts[i], false), r.budget); ok {
			return true, nil
		}
	}
	return false, err
}

// asNames puts a letter before each segment of a text, and of a pattern but for
// **. Git matches conditions as plain text, in which the empty segment of
// "https://" and the .. of "../lib" are names like any other. To package glob
// they are not.
func asNames(text string, isPattern bool) string {
	segments := strings.Split(text, "/")
	for i, segment := range segments {
		if segments[i] = "x" + segment; isPattern && len(segment) >= 2 && strings.Trim(segment, "*") == "" {
			segments[i] = "**"
		}
	}
	return strings.Join(segments, "/")
}

// gitDirPattern completes the pattern of a gitdir condition in a file.
func gitDirPattern(pattern, file string) string {
	if rest, ok := strings.CutPrefix(pattern, "./"); ok {
		return glob.Escape(filepath.ToSlash(filepath.Dir(resolved(file)))) + "/" + rest
	}
	if first, rest, _ := strings.Cut(pattern, "/"); strings.HasPrefix(first, "~") {
		if dir, err := expandHome(first); err == nil {
			return glob.Escape(filepath.ToSlash(resolved(dir))) + "/" + rest
		}
	}
	if filepath.IsAbs(pattern) || strings.HasPrefix(pattern, "/") {
		return pattern
	}
	return "**/" + pattern
}

// spellings returns the paths of a git directory that a condition may name: the
// real one, and the one through the links of $PWD.
func spellings(gitDir string) []string {
	all := []string{resolved(gitDir), gitDir}
	if pwd := os.Getenv("PWD"); resolved(filepath.Join(pwd, ".git")) == all[0] {
		all = append(all, filepath.Join(pwd, ".git"))
	}
	for i := range all {
		all[i] = filepath.ToSlash(all[i])
	}
	return slices.Compact(all)
}

// resolved returns a path without links, or as it is if it leads nowhere.
func resolved(path string) string {
	actual, err := filepath.EvalSymlinks(path)
	if err != nil {
		return path
	}
	return actual
}

// path returns the value as a path, with a leading ~ or ~user expanded.
func (v variable) path() (string, error) {
	if v.bare {
		return "", fmt.Errorf("%s has no value", brief.Quote(v.key))
	}
	return expandHome(v.value)
}

func expandHome(path string) (string, error) {
	first, _, _ := strings.Cut(path, "/")
	name, ok := strings.CutPrefix(first, "~")
	if !ok {
		return path, nil
	}
	dir := home()
	if name != "" {
		account, err := user.Lookup(name)
		if err != nil {
			return "", fmt.Errorf("cannot expand %s: %w", brief.Quote(path), err)
		}
		dir = account.HomeDir
	}
	if dir == "" {
		return "", fmt.Errorf("cannot expand %s: there is no home directory", brief.Quote(path))
	}
	return dir + path[len(first):], nil
}

func (v variable) boolean() (bool, error) {
	on, ok := parseBool(v.value)
	if !ok {
		return false, fmt.Errorf("%s is %s, which is neither true nor false", v.key, brief.Quote(v.value))
	}
	return on || v.bare, nil
}

func parseBool(text string) (on, ok bool) {
	switch text = strings.ToLower(text); text {
	case "true", "yes", "on":
		return true, true
	case "false", "no", "off", "":
		return false, true
	}
	n, err := strconv.ParseInt(strings.TrimRight(text, "kmg"), 0, 32) // a number may have a unit
	return err == nil && n != 0, err == nil
}
