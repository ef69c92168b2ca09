//go:build interop

package vtk_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"testing"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func TestInteropEveryEncodingOfVTKAndMeshio(t *testing.T) {
	dir := t.TempDir()
	testenv.Python(t, "testdata/write_samples.py", dir)
	// 64 XML files, 4 legacy files, and an index with its piece.
	for _, path := range samples(t, filepath.Join(dir, "sample_*"), 64+4+2) {
		checkSample(t, path)
	}
	for _, path := range samples(t, filepath.Join(dir, "meshio_*"), 7) {
		m := read(t, path)
		checkPoints(t, path, m)
		want(t, path, cells(m), "tetra [0 1 2 4]")
	}
}

// byPlace describes each point and cell with its value, in an order that does not depend on their numbers.
func byPlace(m *mesh.Mesh) (lines []string) {
	place := func(p int32) string {
		return fmt.Sprintf("%.4f", []float64{m.Points[3*p] + 9, m.Points[3*p+1] + 9, m.Points[3*p+2]})
	}
	for p := range m.NumPoints() {
		lines = append(lines, fmt.Sprint(place(int32(p)), m.PointFields[0].At(p, 0)))
	}
	for c, t := range m.Types {
		line := fmt.Sprint(t, m.CellFields[0].At(c, 0))
		for _, p := range m.Cell(c) {
			line += place(p)
		}
		lines = append(lines, line)
	}
	slices.Sort(lines)
	return lines
}

func TestInteropStructuredGridsAsVTKSpellsThemOut(t *testing.T) {
	dir := t.TempDir()
	testenv.Python(t, "testdata/write_structured.py", dir)
	for _, extension := range []string{"vti", "vtr", "vts"} {
		spelled := byPlace(read(t, filepath.Join(dir, extension+".vtu")))
		want(t, "points and cells", len(spelled), fmt.Sprint(6*4*3+5*3*2))
		for _, stem := range []string{"whole.", "pieces.", "pieces.p"} {
			m := read(t, filepath.Join(dir, stem+extension))
			want(t, stem+extension, byPlace(m), fmt.Sprint(spelled))
			wantNotes(t, m)
		}
	}
}
