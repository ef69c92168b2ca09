//go:build unix

package source

import (
	"os"
	"syscall"

	"github.com/dvb/dvb/internal/limits"
)

// mapFile maps the file read-only, or returns nil if it cannot.
func mapFile(path string, size int64) (data []byte, release func()) {
	if size > limits.MaxFileBytes {
		return nil, nil
	}
	h, err := os.Open(path)
	if err != nil {
		return nil, nil
	}
	defer h.Close() //nolint:errcheck // Nothing was written.
	data, err = syscall.Mmap(int(h.Fd()), 0, int(size), syscall.PROT_READ, syscall.MAP_PRIVATE)
	if err != nil {
		return nil, nil
	}
	return data, func() { _ = syscall.Munmap(data) }
}
