package main

import (
	"bytes"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/internal/testing/testenv"
)

// The last bytes of an object's size in a global heap are 0. With other values there,
// libhdf5 1.10 reads far outside the heap; a later version may refuse the file itself.
func TestDamagedHDF5IsAnErrorAndNoCrash(t *testing.T) {
	whole := testenv.Must(os.ReadFile(testenv.Fixture(t, "archive/format1-real.h5")))
	heap := bytes.Index(whole, []byte("GCOL"))
	if heap < 0 {
		t.Fatal("the archive has no global heap")
	}
	for _, at := range []int{27, 28, 30} {
		damaged := slices.Clone(whole)
		damaged[heap+at] = 0x7f
		path := testenv.WriteFile(t, "damaged.h5", string(damaged))
		cmd := exec.CommandContext(t.Context(), "dvb-convert", "info", path)
		out, _ := cmd.CombinedOutput()
		if cmd.ProcessState.ExitCode() != exitFailure || !strings.HasPrefix(string(out), "dvb-convert: "+path+": ") {
			t.Errorf("byte %d: status %d, and %.200s", at, cmd.ProcessState.ExitCode(), out)
		}
		t.Logf("%s", out)
	}
}
