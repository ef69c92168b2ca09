//go:build unix

package hdf5_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/dvb/dvb/internal/codec/hdf5"
	"github.com/dvb/dvb/internal/codec/hdf5/hdf5test"
	"github.com/dvb/dvb/internal/testing/testenv"
)

// TestFullDisk runs out of room at every stage of a file, in a process of its own,
// which has to go on working and exit cleanly.
func TestFullDisk(t *testing.T) {
	if os.Getenv("DVB_TEST_FULL_DISK") == "" {
		t.Setenv("DVB_TEST_FULL_DISK", "1")
		testenv.Run(t, os.Args[0], "-test.run=^TestFullDisk$")
		return
	}
	path := filepath.Join(t.TempDir(), "a.h5")
	write := func() error {
		return hdf5.Create(t.Context(), path, func(w *hdf5.Writer) {
			for i := range 20 {
				w.Dataset(fmt.Sprint("/g", i, "/x"), make([]float64, 50*i))
				w.Attribute(fmt.Sprint("/g", i), "name", "text")
			}
		})
	}
	var unlimited syscall.Rlimit
	if err := errors.Join(write(), syscall.Getrlimit(syscall.RLIMIT_FSIZE, &unlimited)); err != nil {
		t.Fatal(err)
	}
	size := uint64(testenv.Must(os.Stat(path)).Size())
	for room := uint64(0); room < size; room += 499 {
		err := errors.Join(os.Remove(path),
			syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: room, Max: unlimited.Max}))
		writeErr := write()
		if err := errors.Join(err, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &unlimited)); err != nil {
			t.Fatal(err)
		}
		hdf5test.Refuses(t, writeErr, "File too large")
	}
	if err := errors.Join(os.Remove(path), write()); err != nil {
		t.Fatal(err)
	}
	if x := testenv.Must(hdf5.Load[float64](open(t, path).Child("g19/x"))); len(x) != 950 {
		t.Errorf("a later file has %d values", len(x))
	}
}
