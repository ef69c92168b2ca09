package stage_test

import (
	"context"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/dvb/dvb/internal/codec/stage"
)

func TestWhenCleanWaitsForTemporaryFiles(t *testing.T) {
	dir, left := t.TempDir(), make(chan []os.DirEntry, 1)
	_ = stage.Run(t.Context(), func(s *stage.Set) error {
		if _, err := s.Path(filepath.Join(dir, "out")); err != nil {
			t.Fatal(err)
		}
		go stage.WhenClean(func() {
			entries, _ := os.ReadDir(dir)
			left <- entries
		})
		runtime.Gosched()
		return context.Canceled
	})
	if entries := <-left; len(entries) > 0 {
		t.Errorf("an exit would have left %v", entries)
	}
}
