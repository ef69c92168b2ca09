//go:build unix

package hdf5_test

import (
	"errors"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/dvb/dvb/internal/codec/hdf5"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func TestFileThatAWriterHoldsIsSaidToBeInUse(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.h5")
	testenv.Must(0, hdf5.Create(t.Context(), path, func(w *hdf5.Writer) { w.Dataset("/x", []int32{1}) }))
	writer := testenv.Must(os.Open(path))
	testenv.Must(0, syscall.Flock(int(writer.Fd()), syscall.LOCK_EX))
	if _, err := hdf5.Open(path); !errors.Is(err, hdf5.ErrInUse) {
		t.Errorf("got %v", err)
	}
	testenv.Must(0, writer.Close())
	testenv.Must(hdf5.Open(path)).Close()
}
