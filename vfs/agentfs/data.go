package agentfs

import (
	"errors"
	"fmt"
	"math"
	"syscall"

	"github.com/tameglob/tameglob/vfs/internal/backend"
)

// A file's bytes are rows of fs_data. Chunk i starts at i * chunkSize, and all
// but the last are full. Other writers leave chunks missing or short, which
// read as zeros, and bytes beyond the recorded size, which are not read. Writes
// here leave neither, because the SDKs read a file by joining its chunks.

// minRowCost is what a row of zeros counts for at least, against MaxZeroBytes.
const minRowCost = 256

func (s *store) checkZeros(n int64, what string) error {
	if limit := s.opts.MaxZeroBytes; limit != -1 && n > limit {
		return backend.Coded(fmt.Errorf("%s by more than MaxZeroBytes (%d)", what, limit), syscall.EFBIG)
	}
	return nil
}

// checkSize fails if reading the file to its end would make up too many zeros.
func (t *tx) checkSize(n *inode) error {
	const what = "the file's recorded size is beyond its stored bytes"
	if n.size < 0 {
		return corruptf("the file's size is %d", n.size)
	} else if t.checkZeros(n.size, what) == nil {
		return nil
	}
	var stored int64
	err := t.get(`SELECT ifnull(sum(octet_length(data)), 0) FROM fs_data WHERE ino = ?`, args{n.ino}, &stored)
	if err != nil {
		return err
	}
	return t.checkZeros(n.size-stored, what)
}

// readAt fills p, which is not empty and lies within the file's size.
func (t *tx) readAt(ino int64, p []byte, offset int64) error {
	clear(p)
	first, last := offset/t.chunkSize, (offset+int64(len(p))-1)/t.chunkSize
	var index, size int64
	var chunk []byte
	return t.each(`SELECT chunk_index|0, ifnull(octet_length(data), 0), iif(octet_length(data) <= ?, CAST(data AS BLOB), NULL)
		FROM fs_data WHERE ino = ? AND chunk_index BETWEEN ? AND ?`,
		args{t.chunkSize, ino, first, last}, []any{&index, &size, &chunk}, func() error {
			switch start := index*t.chunkSize - offset; {
			case size > t.chunkSize:
				return corruptf("a chunk has %d bytes, and chunk_size is %d", size, t.chunkSize)
			case index < first || index > last:
				return corruptf("the index of chunks is out of order")
			case start >= 0:
				copy(p[start:], chunk)
			case -start < int64(len(chunk)):
				copy(p, chunk[-start:])
			}
			return nil
		})
}

// writeAt stores p, which is not empty, and sets the file's size and time.
func (t *tx) writeAt(n *inode, p []byte, offset int64) error {
	if offset > math.MaxInt64-maxChunkSize-int64(len(p)) {
		return syscall.EFBIG
	}
	from, end := offset, offset+int64(len(p))
	stored, err := t.storedEnd(n)
	if err != nil {
		return err
	}
	if from > stored {
		gap := from - stored
		cost := max(gap, min(gap/t.chunkSize, math.MaxInt64/minRowCost)*minRowCost)
		if err := t.checkZeros(cost, "the file would be extended"); err != nil {
			return err
		}
		from = stored
	}

	put, err := t.sql.PrepareContext(t.ctx, `INSERT OR REPLACE INTO fs_data (ino, chunk_index, data) VALUES (?, ?, ?)`)
	if err != nil {
		return t.dbError(err)
	}
	defer func() { _ = put.Close() }() // each use has reported its own error
	size := max(n.size, end)
	buf := make([]byte, min(t.chunkSize, size))
	for start := from - from%t.chunkSize; start < end; start += t.chunkSize {
		chunk := buf[:min(t.chunkSize, size-start)]
		clear(chunk)
		kept := min(int64(len(chunk)), stored-start)
		if kept > 0 && (offset > start || end < start+kept) {
			if err := t.readAt(n.ino, chunk[:kept], start); err != nil {
				return err
			}
		}
		if at := offset - start; at < 0 {
			copy(chunk, p[-at:])
		} else if at < int64(len(chunk)) {
			copy(chunk[at:], p)
		}
		if _, err := put.ExecContext(t.ctx, n.ino, start/t.chunkSize, chunk); err != nil {
			return t.dbError(err)
		}
	}
	return t.setSize(n, size)
}

// storedEnd returns where the file's last chunk ends, after dropping what lies
// beyond its size.
func (t *tx) storedEnd(n *inode) (int64, error) {
	if n.size < 0 {
		return 0, t.checkSize(n)
	}
	var index, size int64
	err := t.get(`SELECT ifnull(chunk_index|0, 0), ifnull(octet_length(data), 0) FROM fs_data WHERE ino = ?
		ORDER BY chunk_index DESC LIMIT 1`, args{n.ino}, &index, &size)
	switch {
	case errors.Is(err, errNoRow), err == nil && index < 0:
		return 0, nil
	case err != nil:
		return 0, err
	case index <= n.size/t.chunkSize && size <= n.size-index*t.chunkSize:
		return index*t.chunkSize + size, nil
	}
	return n.size, t.cut(n.ino, n.size)
}

// cut drops the stored bytes from size on.
func (t *tx) cut(ino, size int64) error {
	whole, rest := size/t.chunkSize, size%t.chunkSize
	if rest == 0 {
		return t.exec(`DELETE FROM fs_data WHERE ino = ? AND chunk_index >= ?`, ino, whole)
	}
	if err := t.exec(`DELETE FROM fs_data WHERE ino = ? AND chunk_index > ?`, ino, whole); err != nil {
		return err
	}
	return t.exec(`UPDATE fs_data SET data = substr(CAST(data AS BLOB), 1, ?1)
		WHERE ino = ?2 AND chunk_index = ?3 AND octet_length(data) > ?1`, rest, ino, whole)
}

func (t *tx) truncate(n *inode, size int64) error {
	if size > n.size && size > 0 {
		return t.writeAt(n, []byte{0}, size-1)
	}
	if err := t.cut(n.ino, size); err != nil {
		return err
	}
	return t.setSize(n, size)
}
