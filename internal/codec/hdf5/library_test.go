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

func TestCondaComesBeforeTheSystem(t *testing.T) {
	prefix := t.TempDir()
	t.Setenv("CONDA_PREFIX", prefix)
	names := libraryNames()
	if !strings.HasPrefix(names[0], prefix) || strings.HasPrefix(names[len(names)-1], prefix) {
		t.Errorf("the libraries are tried as %q", names)
	}
}

func TestLZF(t *testing.T) {
	for packed, want := range map[string]string{
		"\x01ab\x40\x01\x00c": "abababc", "\x00a\xe0\x02\x00": strings.Repeat("a", 12),
		"\x02ab": "", "\x00a\x20": "", "\x00a\x20\x01": "", "\x00a\xe0\x02": "",
	} {
		if got := string(expandLZF([]byte(packed))); got != want {
			t.Errorf("%q gives %q, want %q", packed, got, want)
		}
	}
}

func FuzzLZF(f *testing.F) {
	f.Add([]byte("\x01ab\x40\x01\xe0\xff\x00"))
	f.Fuzz(func(t *testing.T, packed []byte) {
		if n := len(expandLZF(packed)); n > 88*len(packed) {
			t.Fatalf("%d bytes give %d", len(packed), n)
		}
	})
}
