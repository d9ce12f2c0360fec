package gitconfig

import (
	"cmp"
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"

	"github.com/tameglob/tameglob/internal/brief"
)

// environment returns the variables that GIT_CONFIG_COUNT numbers, and then
// those that "git -c" hands to its hooks and aliases.
func environment() (all []variable, _ error) {
	count, err := strconv.ParseUint(cmp.Or(os.Getenv("GIT_CONFIG_COUNT"), "0"), 10, 31)
	if err != nil {
		return nil, fmt.Errorf("GIT_CONFIG_COUNT: %w", err)
	}
	for i := range count {
		key, hasKey := os.LookupEnv(fmt.Sprint("GIT_CONFIG_KEY_", i))
		value, hasValue := os.LookupEnv(fmt.Sprint("GIT_CONFIG_VALUE_", i))
		if !hasKey || !hasValue {
			return nil, fmt.Errorf("GIT_CONFIG_KEY_%d or GIT_CONFIG_VALUE_%[1]d is missing", i)
		}
		all = append(all, variable{key: foldKey(key), value: value})
	}
	rest := strings.TrimSpace(os.Getenv("GIT_CONFIG_PARAMETERS"))
	if rest == "" {
		return all, nil
	}
	// Each is 'key'='value', or 'key'= with no value, or from an older git
	// 'key=value'. A ' or ! inside is written '\'' or '\!'.
	const quoted = `'((?:[^']|'\\['!]')*)'`
	parameter := regexp.MustCompile(`^` + quoted + `(=(?:` + quoted + `)?)?(?:\s+|$)`)
	unquote := strings.NewReplacer(`'\''`, `'`, `'\!'`, `!`).Replace
	for rest != "" {
		m := parameter.FindStringSubmatch(rest)
		if m == nil {
			return nil, fmt.Errorf("GIT_CONFIG_PARAMETERS cannot be read at %s", brief.Quote(rest))
		}
		key, value, hasValue := unquote(m[1]), unquote(m[3]), len(m[2]) > 1
		if m[2] == "" {
			key, value, hasValue = strings.Cut(key, "=")
		}
		all, rest = append(all, variable{key: foldKey(key), value: value, bare: !hasValue}), rest[len(m[0]):]
	}
	return all, nil
}

// foldKey returns section.subsection.name as a file would give it.
func foldKey(key string) string {
	first, last := max(strings.IndexByte(key, '.'), 0), max(strings.LastIndexByte(key, '.'), 0)
	return strings.ToLower(key[:first]) + key[first:last] + strings.ToLower(key[last:])
}
