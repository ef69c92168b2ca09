//go:build unix

package source

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/dvb/dvb/internal/testing/testenv"
)

func TestFileThatShrinksUnderAViewIsAnError(t *testing.T) {
	path := testenv.WriteFile(t, "mesh", strings.Repeat("x", 4*headSize))
	err := testenv.Must(Open(t.Context(), path)).View(t.Context(), func(data []byte) error {
		if err := os.Truncate(path, 0); err != nil {
			return err
		}
		return Workers(t.Context(), len(data), headSize, func() func(lo, hi int) error {
			return func(lo, _ int) error { return errors.New(string(data[lo : lo+1])) }
		})
	})
	if !errors.Is(err, errShrank) {
		t.Errorf("got %v", err)
	}
}

func TestPipeIsReadWhole(t *testing.T) {
	path, content := filepath.Join(t.TempDir(), "pipe"), strings.Repeat("abc", headSize)
	if err := syscall.Mkfifo(path, 0o600); err != nil {
		t.Fatal(err)
	}
	written := make(chan error)
	go func() { written <- os.WriteFile(path, []byte(content), 0) }()
	got, err := ReadFile(t.Context(), path)
	if err := errors.Join(err, <-written); err != nil || string(got) != content {
		t.Errorf("got %d bytes and %v, want %d", len(got), err, len(content))
	}
}
