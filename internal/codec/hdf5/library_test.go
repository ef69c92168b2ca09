package hdf5

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestAbsentLibrary(t *testing.T) {
	absent := filepath.Join(t.TempDir(), "libhdf5.so")
	if _, err := find("", []string{absent}); err == nil || !strings.Contains(err.Error(), "apt install libhdf5") {
		t.Errorf("with no library: %v", err)
	}
	if _, err := find(absent, libraryNames()); err == nil || !strings.Contains(err.Error(), "DVB_HDF5") {
		t.Errorf("with a wrong DVB_HDF5: %v", err)
	}
}
