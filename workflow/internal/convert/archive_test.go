package convert_test

import (
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/archive"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/workflow/internal/calculus"
	"github.com/dvb/dvb/workflow/internal/pipeline"
)

// edge writes the archive of one edge, with a line bundle.
func edge(t *testing.T, transport float64, cochains ...archive.Cochain) string {
	path := filepath.Join(t.TempDir(), "edge.h5")
	testenv.Must(exporters.WriteArchive(t.Context(), path, &archive.Archive{
		Vertices: 2, Points: []float64{0, 0, 0, 1, 0, 0}, Simplices: [][]int32{1: {0, 1}},
		Transport: &archive.Array{Shape: []int{1, 1, 1}, Real: []float64{transport}}, Cochains: cochains,
	}))
	return path
}

func TestToleranceFollowsTheArchivesPrecision(t *testing.T) {
	single := float64(float32(math.Pi))
	for _, c := range []struct{ transport, given, want float64 }{
		{single, 0, 1e-6}, {single, 1e-9, 1e-9}, {math.Pi, 0, 1e-9}, {-1.25, 0, 1e-9},
	} {
		if got := testenv.Must(
			calculus.Load(t.Context(), pipeline.Source{Path: edge(t, c.transport)}, pipeline.Options{Tol: c.given}),
		).Tolerance(); got != c.want {
			t.Errorf("%+v: got %g", c, got)
		}
	}
}

func TestNothingStoredIsPassedOverInSilence(t *testing.T) {
	path := edge(
		t,
		2,
		archive.Cochain{
			Name:   "A",
			Degree: 1,
			Kind:   "scalar",
			Array:  archive.Array{Shape: []int{1}, Real: []float64{5}},
		},
	)
	for want, opt := range map[string]pipeline.Options{
		"would lose this archive's transports":                                   {Read: formats.Options{Weld: 1e-6}},
		"A is both the connection's hom 1-cochain and a stored scalar 1-cochain": with("results.twice = '2*A'"),
	} {
		_, err := calculus.Load(t.Context(), pipeline.Source{Path: path}, opt)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestMappedArchiveOfCurvedCellsKeepsItsPlace(t *testing.T) {
	arc := &mesh.Mesh{Points: []float64{0, 0, 0, 1, 0, 0, 0.5, 0.2, 0}}
	line3, _ := mesh.TypeOf(mesh.Line, 2, 3)
	arc.AddCell(line3, 0, 1, 2)
	mapped := converted(t, saved(t, "arc.msh", arc), "mapped.h5", with("map = ['3*x', 'y', 'z']\nforms.one.value = 1"))
	near(t, "∫dx", cochain(t, archived(t, mapped, with("forms.w.dx = 1")), "w"), []complex128{3}, 1e-14)
	// With a map again, the cell is the source's parabola.
	near(
		t,
		"∫y dx",
		cochain(t, archived(t, mapped, with("map = ['3*x', 'y', 'z']\nforms.w.dx = 'y'")), "w"),
		[]complex128{0.4},
		1e-14,
	)
}
