package winpath_test

import (
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/internal/winpath"
)

func TestCutVolume(t *testing.T) {
	for path, want := range map[string][2]string{
		"c:/a": {"C:", "/a"}, "C:a": {"C:", "a"}, "C:": {"C:", ""},
		"//?/c:/a": {"C:", "/a"}, "//./C:": {"C:", ""}, "/??/C:/a": {"C:", "/a"},
		"//Host/Share/A": {"//host/share", "/A"}, "//h/s": {"//h/s", ""}, "//?/unc/h/s/": {"//h/s", "/"},
		"": {"", ""}, "/a": {"", "/a"}, "ab:/c": {"", "ab:/c"}, "a/C:/b": {"", "a/C:/b"},
	} {
		volume, rest, err := winpath.CutVolume(path)
		require.NoError(t, err, path)
		assert.Equal(t, want, [2]string{volume, rest}, path)
		if runtime.GOOS == "windows" {
			assert.Equal(t, filepath.FromSlash(strings.TrimSuffix(path, rest)), filepath.VolumeName(path))
		}
	}
	for _, path := range []string{"//host", "//host/", "//host/../x", "//?/UNC/host", "//./pipe/x", "//?/Volume{1}/a", "//?/C:a"} {
		_, _, err := winpath.CutVolume(path)
		assert.Error(t, err, path)
	}
}

func TestStopAtRoot(t *testing.T) {
	assert.Equal(t, "/a/../b", winpath.StopAtRoot("/a/../../b", 0))
	assert.Equal(t, "/./b/", winpath.StopAtRoot("/./../b/", 0))
	assert.Equal(t, "../../b", winpath.StopAtRoot("../../../b", 2))
}
