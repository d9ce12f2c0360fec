package vfs

import (
	"context"
	"io/fs"

	"github.com/tameglob/tameglob/vfs/internal/sizeonly"
)

func init() {
	sizeonly.View = func(memory fs.FS, sizes map[uint64]int64, missing error) fs.FS {
		return ReadOnly(newFS(&sizeOnly{layerOf(memory), sizes, missing}))
	}
}

// sizeOnly is the layer of an archive that was read without some contents. Such
// a file is empty in the Memory below. Here it has its true size, and cannot be
// opened. It is known by its inode, so all its hard links agree. Listings need
// no care, since those of a Memory carry no sizes.
type sizeOnly struct {
	layer
	sizes   map[uint64]int64 // by inode number
	missing error            // what opening one returns
}

func (s *sizeOnly) parts() []layer { return []layer{s.layer} }

func (s *sizeOnly) bind(ctx context.Context) layer {
	return &sizeOnly{s.layer.bind(ctx), s.sizes, s.missing}
}

// sizeOf returns the true size of a file that has no contents here.
func (s *sizeOnly) sizeOf(info fs.FileInfo) (size int64, ok bool) {
	meta, _ := MetaOf(info)
	size, ok = s.sizes[meta.Ino]
	return size, ok
}

func (s *sizeOnly) stat(name string, follow bool) (fs.FileInfo, error) {
	info, err := s.layer.stat(name, follow)
	if err != nil {
		return nil, err
	}
	size, ok := s.sizeOf(info)
	if !ok {
		return info, nil
	}
	const block = 512 // the unit of Meta.Blocks
	sized := editInfo(info)
	sized.size, sized.meta.Blocks = size, (size+block-1)/block
	return sized, nil
}

func (s *sizeOnly) open(name string, flag int, perm fs.FileMode) (*handle, error) {
	if info, err := s.layer.stat(name, true); err == nil {
		if _, ok := s.sizeOf(info); ok {
			return nil, s.missing
		}
	}
	return s.layer.open(name, flag, perm)
}
