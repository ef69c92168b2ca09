package parts_test

import (
	"fmt"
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
	const inherited = "SLURM_JOB_ID=8 SLURM_STEP_ID=0 SLURM_PROCID=0 SLURM_STEP_NUM_TASKS=4 "
	for _, c := range []struct {
		environment       string
		rank, size, notes int
	}{
		{"", 0, 1, 0},
		{"OMPI_COMM_WORLD_RANK=2 OMPI_COMM_WORLD_SIZE=4 SLURM_PROCID=0 SLURM_NTASKS=1", 2, 4, 0},
		{"PMI_RANK=1 PMI_SIZE=3", 1, 3, 0},
		{"SLURM_PROCID=5 SLURM_NTASKS=8", 5, 8, 0},
		{"SLURM_JOB_ID=7 SLURM_STEP_ID=0 SLURM_PROCID=1 SLURM_NTASKS=8 SLURM_STEP_NUM_TASKS=2", 1, 2, 0},
		{"SLURM_JOB_ID=7 SLURM_PROCID=0 SLURM_NTASKS=8", 0, 1, 0},
		{"SLURM_JOB_ID=7 SLURM_STEP_ID=4294967290 SLURM_PROCID=0 SLURM_NTASKS=8", 0, 1, 0},
		{inherited + "SLURM_NTASKS=1", 0, 1, 1},
		{inherited + "SLURM_NTASKS=4 SLURM_TASKS_PER_NODE=1", 0, 1, 1},
		{inherited + "SLURM_TASKS_PER_NODE=1(x2),2", 0, 4, 0},
		{"PMI_RANK=3 PMI_SIZE=3", 0, 0, 0},
	} {
		got, err := parts.FromLauncher(func(name string) string {
			_, rest, _ := strings.Cut(c.environment, name+"=")
			value, _, _ := strings.Cut(rest, " ")
			return value
		})
		if got.Rank != c.rank || got.Size != c.size || len(got.Notes) != c.notes || (err != nil) != (c.size == 0) {
			t.Errorf("%s: got %v, %v", c.environment, got, err)
		}
	}
}

// newRun writes three parts of eight triangles.
func newRun(t *testing.T, text string) (run parts.Run, dir string) {
	dir = t.TempDir()
	for i := 1; i <= 3; i++ {
		m := shapes.Plate(2, 2)
		for p := 0; p < len(m.Points); p += 3 {
			m.Points[p] += float64(2 * i) // Parts that coincided would be read back as one.
		}
		m.CellFields = []mesh.Field{{Name: "T", Components: 1, Values: make([]float64, 8)}}
		path := filepath.Join(dir, "m_"+strconv.Itoa(i)+".msh")
		testenv.Must(exporters.Write(t.Context(), path, m, exporters.Options{}))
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
		testenv.Must(0, run.Convert(t.Context(), parts.Share{Rank: rank, Size: 2}))
		if density(t, run.Index) != want {
			t.Errorf("after rank %d the density is %g", rank, density(t, run.Index))
		}
	}
	pieces := testenv.Must(os.ReadDir(filepath.Join(dir, "out_pieces")))
	if len(pieces) != 3 {
		t.Errorf("the pieces are %v", pieces)
	}
}

func TestFailureLeavesNothing(t *testing.T) {
	for _, c := range []struct {
		want, text string
		spoil      func(run *parts.Run) error
	}{
		{"levi-civita connection needs the whole star", "[connection]\nkind = 'levi-civita'", nil},
		{"orientation connection needs the whole star", "[connection]\nkind = 'orientation'", nil},
		{`cell field "T"`, "[forms.f]\nvalue = 'T'", nil},
		{"m_2.msh: this part is missing", "",
			func(run *parts.Run) error { return os.Remove(fmt.Sprintf(run.Pattern, 2)) }},
		{"m_3.msh", "", func(run *parts.Run) error { return os.Truncate(fmt.Sprintf(run.Pattern, 3), 200) }},
		{"write a .pvtu", "", func(run *parts.Run) error { run.Index += ".h5"; return nil }},
		{"needs one %d", "", func(run *parts.Run) error { run.Pattern = fmt.Sprintf(run.Pattern, 1); return nil }},
	} {
		run, dir := newRun(t, c.text)
		if c.spoil != nil {
			testenv.Must(0, c.spoil(&run))
		}
		err := run.Convert(t.Context(), parts.Share{Size: 1})
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
		left := testenv.Must(filepath.Glob(filepath.Join(dir, "[^m]*")))
		if left != nil {
			t.Errorf("%s: left %v", c.want, left)
		}
	}
}
