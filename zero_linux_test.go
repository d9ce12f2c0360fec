package tameglob_test

import (
	"encoding/json"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/internal/test/zerotest"
)

// probes returns the imports and the statements that hand each exported type
// and function of each public package to a zerotest.Prober.
func probes(t *testing.T) (imports, statements string) {
	const format = `{{if ne .Name "main"}}{{.ImportPath}}{{range .GoFiles}}	{{$.Dir}}/{{.}}{{end}}{{end}}`
	out, err := exec.Command("go", "list", "-f", format, "./...").Output()
	require.NoError(t, err)
	for i, line := range strings.Split(string(out), "\n") {
		fields := strings.Split(line, "\t")
		if len(fields) < 2 || strings.Contains(fields[0], "/internal/") {
			continue
		}
		before := len(statements)
		for _, name := range fields[1:] {
			file, err := parser.ParseFile(token.NewFileSet(), name, nil, 0)
			require.NoError(t, err)
			ast.Inspect(file, func(node ast.Node) bool {
				switch d := node.(type) {
				case *ast.TypeSpec:
					if d.Name.IsExported() {
						statements += fmt.Sprintf("p.Type(reflect.TypeFor[p%d.%s]())\n", i, d.Name)
					}
				case *ast.FuncDecl:
					if d.Recv == nil && d.Name.IsExported() {
						statements += fmt.Sprintf("p.Func(\"%s.%s\", p%d.%[2]s)\n", file.Name, d.Name, i)
					}
					return false
				}
				return true
			})
		}
		if len(statements) > before {
			imports += fmt.Sprintf("import p%d %q\n", i, fields[0])
		}
	}
	return imports, statements
}

func TestNoZeroValueOrNilArgumentPanics(t *testing.T) {
	imports, statements := probes(t)
	require.Contains(t, statements, `"vfs.Locate"`)
	program := fmt.Sprintf(`package main
import ("encoding/json"; "os"; "reflect"; "%s/internal/test/zerotest")
%s
func main() {
	p := zerotest.Prober{Module: %[1]q}
	%[3]s
	p.Func("canary", func(n *int) { *n++ })
	json.NewEncoder(os.Stdout).Encode(p)
}`, module, imports, statements)

	// The overlay puts the program inside the module, where it may import zerotest.
	dir := t.TempDir()
	overlay := fmt.Sprintf(`{"Replace": {"internal/test/zerotest/probe/main.go": %q}}`, dir+"/main.go")
	require.NoError(t, os.WriteFile(dir+"/main.go", []byte(program), 0o644))
	require.NoError(t, os.WriteFile(dir+"/overlay.json", []byte(overlay), 0o644))
	out, err := exec.Command("go", "build", "-ldflags=-s", "-overlay", dir+"/overlay.json", "-o", dir+"/probe", "./internal/test/zerotest/probe").CombinedOutput()
	require.NoError(t, err, "%s", out)

	// It opens files and buckets called "a", so it must reach nothing real.
	probe := exec.CommandContext(t.Context(), filepath.Join(dir, "probe"))
	probe.Dir, probe.Stderr = t.TempDir(), os.Stderr
	probe.Env = []string{
		"HOME=" + probe.Dir, "TMPDIR=" + probe.Dir, "AWS_ENDPOINT_URL=http://127.0.0.1:1", "AWS_EC2_METADATA_DISABLED=true",
		"AWS_ACCESS_KEY_ID=made-up", "AWS_SECRET_ACCESS_KEY=made-up", "AWS_REGION=us-east-1", "AWS_MAX_ATTEMPTS=1",
	}
	out, err = probe.Output()
	require.NoError(t, err)
	var result zerotest.Prober
	require.NoError(t, json.Unmarshal(out, &result))
	assert.Greater(t, result.Calls, 1000)
	require.NotEmpty(t, result.Panics)
	last := len(result.Panics) - 1
	assert.Contains(t, result.Panics[last], "canary(zero *int)")
	for _, call := range result.Panics[:last] {
		t.Error(call)
	}
}
