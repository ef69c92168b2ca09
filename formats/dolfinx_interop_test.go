//go:build interop

package formats_test

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/testing/testenv"
)

// TestInteropWhatDolfinxWrites holds each value against the formula that was interpolated, and each
// node against the place that its cell's corners give it.
func TestInteropWhatDolfinxWrites(t *testing.T) {
	for _, ranks := range []string{"1", "3"} {
		dir := t.TempDir()
		testenv.Run(t, "mpirun", "--allow-run-as-root", "--oversubscribe", "-n", ranks,
			"/usr/bin/python3", "testdata/dolfinx_writes.py", dir)
		counts := map[string]int{"triangle": 18, "quadrilateral": 9, "tetrahedron": 162, "hexahedron": 27}
		for kind, cells := range counts {
			for _, extension := range []string{".pvd", ".xdmf", ".quadratic.xdmf"} {
				t.Run(ranks+"/"+kind+extension, func(t *testing.T) {
					checkDolfinxSeries(t, filepath.Join(dir, kind+extension), cells)
				})
			}
		}
	}
}

func checkDolfinxSeries(t *testing.T, path string, cells int) {
	s := testenv.Must(formats.Open(t.Context(), path, formats.Options{}))
	if !slices.Equal(s.Times, []float64{0.5, 1.5}) {
		t.Fatalf("the times are %v", s.Times)
	}
	for i, time := range s.Times {
		m := testenv.Must(s.Step(i))
		dim, order, fields := m.Dimension(), 2, "linear quadratic vector tensor constant broken"
		if strings.HasSuffix(path, ".xdmf") {
			order, fields = 1, "linear quadratic vector constant tensor"
			checkRightSide(t, m)
		}
		if strings.HasSuffix(path, ".quadratic.xdmf") {
			order, fields = 2, "quadratic"
		}
		top := slices.DeleteFunc(slices.Clone(m.Types), func(t mesh.CellType) bool { return t.Dimension() < dim })
		if len(top) != cells || m.NumPoints() != int(math.Pow(float64(3*order+1), float64(dim))) {
			t.Fatalf("%d cells on %d points, with the notes %q", len(top), m.NumPoints(), m.Notes)
		}
		checkNodeOrder(t, m)
		centres := make([]element.Point, len(top))
		for c := range centres {
			centres[c] = placeIn(m, c, centreOf(m.Types[c]))
		}
		names := slices.Concat(
			checkDolfinxFields(t, m.PointFields, m.NumPoints(), time, dim,
				func(p int) element.Point { return pointOf(m, p) }),
			checkDolfinxFields(t, m.CellFields, len(top), time, dim, func(c int) element.Point { return centres[c] }),
			checkDolfinxFields(t, m.CornerFields, len(m.Nodes), time, dim,
				func(k int) element.Point { return pointOf(m, int(m.Nodes[k])) }))
		if strings.Join(names, " ") != fields {
			t.Errorf("the fields are %q, want %s", names, fields)
		}
	}
}

func pointOf(m *mesh.Mesh, p int) element.Point { return element.Point(m.Points[3*p:]) }

func centreOf(t mesh.CellType) (centre element.Point) {
	for i, x := range t.Linear().ReferenceNodes() {
		centre[i%3] += x / float64(t.Linear().NumNodes())
	}
	return centre
}

// placeIn maps a reference point by the corners of cell c.
func placeIn(m *mesh.Mesh, c int, xi element.Point) (x element.Point) {
	for k, shape := range element.Of(m.Types[c].Linear()).Eval(nil, xi, 0) {
		x = vec.AddScaled(x, shape.Value, pointOf(m, int(m.Cell(c)[k])))
	}
	return x
}

func checkNodeOrder(t *testing.T, m *mesh.Mesh) {
	for c, cell := range m.Types {
		for k, p := range m.Cell(c) {
			off := vec.AddScaled(pointOf(m, int(p)), -1, placeIn(m, c, element.Point(cell.ReferenceNodes()[3*k:])))
			if vec.Dot(off, off) > 1e-24 {
				t.Fatalf("node %d of cell %d, a %v, is off by %v", k, c, cell, off)
			}
		}
	}
}

func checkRightSide(t *testing.T, m *mesh.Mesh) {
	facets := map[mesh.CellType]int{mesh.Line: 3, mesh.Triangle: 18, mesh.Quad: 9}[m.Types[m.NumCells()-1].Linear()]
	if len(m.Groups) != 1 || m.Groups[0].Name != "facets=2" || len(m.Groups[0].Cells) != facets {
		t.Fatalf("the groups are %v", m.Groups)
	}
	for _, c := range m.Groups[0].Cells {
		if math.Abs(placeIn(m, int(c), centreOf(m.Types[c]))[0]-1) > 1e-12 {
			t.Errorf("facet %d is not on the right side", c)
		}
	}
}

// checkDolfinxFields checks the leading n tuples of the fields that the script wrote, and returns their names.
func checkDolfinxFields(t *testing.T, fields []mesh.Field, n int, time float64, dim int,
	at func(int) element.Point) []string {
	var names []string
	for _, f := range fields {
		if strings.HasPrefix(f.Name, "vtk") || f.Name == "facets" {
			continue
		}
		names = append(names, f.Name)
		for i := range n {
			linear := 1 + vec.Dot(at(i), element.Point{1, 2, 3})
			want := []float64{linear}
			switch f.Name {
			case "quadratic":
				want[0] *= linear
			case "vector":
				want = make([]float64, 3)
				for j := range dim {
					want[j] = float64(j+1) * linear
				}
			case "tensor":
				want = make([]float64, 9)
				for j := range dim * dim {
					want[j/dim*3+j%dim] = float64(j/dim*10+j%dim+11) * linear
				}
			}
			for j := range max(len(want), f.Components) {
				if !(math.Abs(f.At(i, j)-time*want[j]) < 1e-11) {
					t.Fatalf("%s[%d] is %v at %v, want %v", f.Name, j, f.At(i, j), at(i), time*want[j])
				}
			}
		}
	}
	return names
}
