//go:build linux && !tameglob_small

package main

import (
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/internal/test/s3test"
)

// The server holds a listing back until the test has seen the results so far,
// and then the progress line.
func TestSlowWalkShowsResultsAndProgress(t *testing.T) {
	t.Parallel()
	server := s3test.Start(t, map[string]string{"first": "", "slow/second": ""})
	release := make(chan struct{})
	server.Intercept(func(w http.ResponseWriter, r *http.Request, store http.Handler) {
		if strings.HasPrefix(r.URL.Query().Get("prefix"), "slow/") {
			select {
			case <-release:
			case <-r.Context().Done():
			}
		}
		store.ServeHTTP(w, r)
	})
	screen := onTerminal(t, onBucket(t, server, "list", "--type", "f", "*", "*/*"))
	text, err := screen.ReadString('\n')
	require.NoError(t, err)
	assert.True(t, strings.HasSuffix(text, "first\r\n"), text)
	text, err = screen.ReadString(',')
	require.NoError(t, err)
	assert.Equal(t, "\rtameglob: 2 entries,", text)
	close(release)
	assert.Regexp(t, `\r {30,}\rslow/second\n(\rtameglob: .*\r +\r)?$`, restOfScreen(t, screen))
}
