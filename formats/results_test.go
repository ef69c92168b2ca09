package formats_test

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/dvb/dvb/discretize/field"
	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/internal/adios2"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/testing/testenv"
)

// A resultFile is a row of the manifest of third-party results, which has what VTK reads.
type resultFile struct {
	name, path              string
	dimension, cells, steps int
	size                    float64
}

func resultFiles(t *testing.T) (files []resultFile) {
	dir := filepath.Join(testenv.Root(t), "..", "shared", "result-files")
	manifest, err := os.ReadFile(filepath.Join(dir, "manifest.tsv"))
	if err != nil {
		t.Skip("the third-party results are not beside the checkout")
	}
	for _, line := range strings.Split(strings.TrimSpace(string(manifest)), "\n")[1:] {
		row := strings.Split(line, "\t")
		number := func(i int) float64 { return testenv.Must(strconv.ParseFloat(row[i], 64)) }
		path := filepath.Join(dir, row[0])
		files = append(files, resultFile{row[0], path, int(number(4)), int(number(5)), int(number(7)), number(6)})
	}
	return files
}

// topCells returns the number and the summed size of the cells of the highest dimension.
func topCells(m *mesh.Mesh) (count int, size float64) {
	total := testenv.Must(field.On(m).Integral(context.Background(), "1", nil))
	return len(submesh.ByDimension(m)[m.Dimension()]), total.Value[0]
}

func TestResultFiles(t *testing.T) {
	for _, file := range resultFiles(t) {
		t.Run(file.name, func(t *testing.T) {
			s, err := formats.Open(t.Context(), file.path, formats.Options{})
			if errors.Is(err, adios2.ErrNoLibrary) {
				t.Skip(err)
			}
			m := testenv.Must(testenv.Must(s, err).Step(0))
			testenv.Must(s.Step(s.Len() - 1))
			cells, size := topCells(m)
			// VTK cuts curved cells flat. One file has a tetrahedron with a curved edge, and one is the unit ball.
			tolerance := 1e-6
			switch file.name {
			case "ensight/elements.case":
				file.size = 4 + 1./48
			case "cgns/sh20.cgns":
				file.size, tolerance = 4*math.Pi/3, 1e-3
			}
			if m.Dimension() != file.dimension || cells != file.cells || s.Len() != max(file.steps, 1) ||
				math.Abs(size-file.size) > tolerance*file.size {
				t.Errorf("got %d cells of dimension %d and size %.8g in %d steps, want %+v",
					cells, m.Dimension(), size, s.Len(), file)
			}
		})
	}
}
