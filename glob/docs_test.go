package glob_test

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTheSyntaxPage(t *testing.T) {
	page, err := os.ReadFile("../docs/syntax.md")
	require.NoError(t, err)
	spans := func(cell string) []string {
		return strings.Fields(strings.NewReplacer("`", "", "\x00", "|").Replace(cell))
	}
	rows := 0
	for line := range strings.Lines(string(page)) {
		cells := strings.Split(strings.ReplaceAll(line, `\|`, "\x00"), "|")
		if len(cells) != 6 || !strings.HasPrefix(line, "| `") {
			continue
		}
		rows++
		check := everyWay(t, spans(cells[1])[0], nil)
		for i, cell := range cells[2:4] {
			for _, path := range spans(cell) {
				check(path, i == 0)
			}
		}
	}
	assert.Greater(t, rows, 30)
}
