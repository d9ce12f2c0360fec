package glob

import (
	"context"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/rules"
)

// Match reports whether pattern matches path, under the limits. Its only errors
// are limits.
func Match(pattern, path string, opts *tameglob.Options) (bool, error) {
	m := meter.New(context.Background(), opts)
	list, err := rules.One(pattern, opts, m)
	match := err == nil && list.General(path, m)
	if m.Close(); err == nil {
		err = meter.At(m.Err(), path)
	}
	return match && err == nil, err
}
