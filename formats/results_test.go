package formats_test

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/linalg/vec"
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
	cells := submesh.ByDimension(m)[m.Dimension()]
	for _, c := range cells {
		size += vec.Norm(element.Size(m, int(c)))
	}
	return len(cells), size
}

func TestResultFiles(t *testing.T) {
	for _, file := range resultFiles(t) {
		t.Run(file.name, func(t *testing.T) {
			s, err := formats.Open(t.Context(), file.path, formats.Options{})
			if errors.Is(err, errors.ErrUnsupported) {
				t.Skip(err)
			}
			m := testenv.Must(testenv.Must(s, err).Step(0))
			testenv.Must(s.Step(s.Len() - 1))
			cells, size := topCells(m)
			if file.name == "ensight/elements.case" {
				size += 1. / 64 // VTK follows the one curved edge of a tetrahedron with flat pieces.
			}
			if m.Dimension() != file.dimension || cells != file.cells || s.Len() != max(file.steps, 1) ||
				math.Abs(size-file.size) > 1e-6*file.size {
				t.Errorf("got %d cells of dimension %d and size %.8g in %d steps, want %+v",
					cells, m.Dimension(), size, s.Len(), file)
			}
		})
	}
}
