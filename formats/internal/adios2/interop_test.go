//go:build interop

package adios2_test

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/discretize/field"
	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func TestInteropNormsAreDOLFINxs(t *testing.T) {
	dir, peer := t.TempDir(), testenv.PeerRoot("dolfinx")
	t.Setenv("DVB_ADIOS2", filepath.Join(peer, "lib", "libadios2_c.so"))
	output := testenv.Run(t, "env", "PATH="+filepath.Join(peer, "bin")+":"+os.Getenv("PATH"),
		"mpirun", "--allow-run-as-root", "--oversubscribe", "-n", "2", "python", "testdata/write.py", dir)
	var norms map[string][]float64
	testenv.Must(0, json.Unmarshal([]byte(output), &norms))
	for name, square := range map[string]string{
		"cubic": "k*u^2", "complex": "k*u_imag^2", "discontinuous": "k*u[1][0]^2", "hexahedra": "k*norm(u)^2",
	} {
		s := testenv.Must(formats.Open(t.Context(), filepath.Join(dir, name+".bp"), formats.Options{}))
		if !slices.Equal(s.Times, []float64{0.25, 1, 2}) {
			t.Fatalf("%s has the times %v", name, s.Times)
		}
		for i, want := range norms[name] {
			m := testenv.Must(s.Step(i))
			got := testenv.Must(field.On(m).Integral(t.Context(), square, nil)).Value[0]
			t.Logf("%s at step %d differs by %.1e", name, i, math.Abs(got-want)/want)
			if math.Abs(got-want) > 1e-10*want {
				t.Errorf("%s at step %d: got %v, want %v; the notes are %q", name, i, got, want, m.Notes)
			}
		}
	}
	// The library would wait for the end of the last step.
	data := filepath.Join(dir, "cubic.bp", "data.0")
	testenv.Must(0, os.Truncate(data, testenv.Must(os.Stat(data)).Size()-100))
	if _, err := formats.Read(filepath.Dir(data)); err == nil || !strings.Contains(err.Error(), "data.0 is cut short") {
		t.Errorf("got %v", err)
	}
	if m := testenv.Must(formats.Read(filepath.Join(dir, "mesh.bp"))); m.NumCells() != 12 || m.NumPoints() != 36 {
		t.Errorf("the mesh alone has %d cells and %d points", m.NumCells(), m.NumPoints())
	}
}
