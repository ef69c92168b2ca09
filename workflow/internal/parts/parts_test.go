package parts_test

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/workflow/internal/casefile"
	"github.com/dvb/dvb/workflow/internal/parts"
)

func TestLaunchers(t *testing.T) {
	for environment, want := range map[string]parts.Share{
		"": {0, 1},
		"OMPI_COMM_WORLD_RANK=2 OMPI_COMM_WORLD_SIZE=4 SLURM_PROCID=0 SLURM_NTASKS=9": {2, 4},
		"PMI_RANK=1 PMI_SIZE=3":         {1, 3},
		"SLURM_PROCID=5 SLURM_NTASKS=8": {5, 8},
		"SLURM_JOB_ID=7 SLURM_STEP_ID=0 SLURM_PROCID=1 SLURM_NTASKS=8 SLURM_STEP_NUM_TASKS=2": {1, 2},
		"SLURM_JOB_ID=7 SLURM_PROCID=0 SLURM_NTASKS=8":                                        {0, 1},
		"PMI_RANK=3 PMI_SIZE=3": {},
	} {
		got, err := parts.FromLauncher(func(name string) string {
			_, rest, _ := strings.Cut(environment, name+"=")
			value, _, _ := strings.Cut(rest, " ")
			return value
		})
		if got != want || (err != nil) != (want.Size == 0) {
			t.Errorf("%s: got %v, %v", environment, got, err)
		}
	}
}

// newRun writes three parts of eight triangles.
func newRun(t *testing.T, text string) (run parts.Run, dir string) {
	dir = t.TempDir()
	for i := 1; i <= 3; i++ {
		m := shapes.Plate(2, 2)
		m.CellFields = []mesh.Field{{Name: "T", Components: 1, Values: make([]float64, 8)}}
		testenv.Must(exporters.Write(t.Context(), filepath.Join(dir, "m_"+strconv.Itoa(i)+".msh"), m, exporters.Options{}))
	}
	run = parts.Run{Pattern: filepath.Join(dir, "m_%d.msh"), Index: filepath.Join(dir, "out.pvtu"), Key: text}
	run.Options.Case = testenv.Must(casefile.Parse("case.toml", []byte(text)))
	return run, dir
}

func density(t *testing.T, path string) float64 {
	t.Helper()
	m := testenv.Must(formats.Read(path))
	if m.NumCells() != 24 || m.CellFields[1].Name != "rho" {
		t.Fatalf("%d cells, with %v", m.NumCells(), m.CellFields)
	}
	return float64(float32(m.CellFields[1].Values[23]))
}

func TestIndexAppearsOnlyWhenEveryPartIsDone(t *testing.T) {
	run, dir := newRun(t, "[forms.rho]\ndxdy = 1")
	testenv.Must(0, run.Convert(t.Context(), parts.Share{Rank: 1, Size: 2}))
	if _, err := os.Stat(run.Index); err == nil {
		t.Fatal("there is an index after one of two processes")
	}
	testenv.Must(0, run.Convert(t.Context(), parts.Share{Rank: 0, Size: 2}))

	// Half of a later run leaves the earlier result whole, and the rest replaces it.
	run.Key, run.Options.Case = "later", testenv.Must(casefile.Parse("case.toml", []byte("[forms.rho]\ndxdy = 2")))
	for rank, want := range []float64{1, 2} {
		if testenv.Must(0, run.Convert(t.Context(), parts.Share{Rank: rank, Size: 2})); density(t, run.Index) != want {
			t.Errorf("after rank %d the density is %g", rank, density(t, run.Index))
		}
	}
	if pieces := testenv.Must(os.ReadDir(filepath.Join(dir, "out_pieces"))); len(pieces) != 3 {
		t.Errorf("the pieces are %v", pieces)
	}
}

func TestFailureLeavesNothing(t *testing.T) {
	for want, c := range map[string]struct {
		text  string
		spoil func(run *parts.Run, dir string) error
	}{
		"levi-civita connection needs the whole star": {text: "[connection]\nkind = 'levi-civita'"},
		"orientation connection needs the whole star": {text: "[connection]\nkind = 'orientation'"},
		`cell field "T"`:                {text: "[forms.f]\nvalue = 'T'"},
		"m_2.msh: this part is missing": {spoil: func(_ *parts.Run, dir string) error { return os.Remove(filepath.Join(dir, "m_2.msh")) }},
		"m_3.msh":                       {spoil: func(_ *parts.Run, dir string) error { return os.Truncate(filepath.Join(dir, "m_3.msh"), 200) }},
		"write a .pvtu":                 {spoil: func(run *parts.Run, _ string) error { run.Index += ".h5"; return nil }},
		"needs one %d":                  {spoil: func(run *parts.Run, _ string) error { run.Pattern = "m.msh"; return nil }},
	} {
		run, dir := newRun(t, c.text)
		if c.spoil != nil {
			testenv.Must(0, c.spoil(&run, dir))
		}
		if err := run.Convert(t.Context(), parts.Share{Size: 1}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
		if left := testenv.Must(filepath.Glob(filepath.Join(dir, "[^m]*"))); left != nil {
			t.Errorf("%s: left %v", want, left)
		}
	}
}
