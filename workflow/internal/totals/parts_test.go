package totals_test

import (
	"errors"
	"fmt"
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/edit"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/workflow/internal/parts"
	"github.com/dvb/dvb/workflow/internal/pipeline"
	"github.com/dvb/dvb/workflow/internal/results"
	"github.com/dvb/dvb/workflow/internal/totals"
)

// furnished gives a mesh ids, a point field T, a cell field k, and groups: the
// cells of its left, the facets around those, which are partly inside, and some points.
func furnished(m *mesh.Mesh) *mesh.Mesh {
	var left []int32
	for c := range m.Types {
		if m.Points[3*m.Cell(c)[0]] < m.Points[3*m.Cell(m.NumCells() / 2)[0]] || c == 0 {
			left = append(left, int32(c))
		}
	}
	top := m.Dimension()
	around := adjacency.New(m, top, left).Boundary()
	m = around.Mesh
	temperature, k := mesh.Field{Name: "T", Components: 1}, mesh.Field{Name: "k", Components: 1}
	probes := mesh.Group{Name: "probes"}
	for p := range m.NumPoints() {
		m.PointIDs = append(m.PointIDs, int64(p+1))
		temperature.Values = append(temperature.Values, math.Sin(float64(p)))
		if p%3 == 0 {
			probes.Points = append(probes.Points, int32(p))
		}
	}
	for c := range m.Types {
		k.Values = append(k.Values, float64(1+c%5))
	}
	m.PointFields, m.CellFields = []mesh.Field{temperature}, []mesh.Field{k}
	m.Groups = []mesh.Group{
		{Name: "left", Dimension: top, Cells: left}, {Name: "around", Dimension: top - 1, Cells: around.Cells}, probes,
	}
	return m
}

// scatter writes m as whole.vtu, and deals its cells at random to the files part_%d.vtu. A facet goes with a host.
func scatter(t *testing.T, m *mesh.Mesh, count int) {
	rng := random.New(1)
	dealOut(t, m, count, func(int) int { return rng.IntN(count) })
}

// dealOut is scatter with a given part for each cell of the highest dimension.
func dealOut(t *testing.T, m *mesh.Mesh, count int, partOf func(cell int) int) {
	t.Chdir(t.TempDir())
	rng, cells, home := random.New(1), make([][]int32, count), make([]int, m.NumCells())
	for c, cell := range m.Types {
		if cell.Dimension() == m.Dimension() {
			home[c] = partOf(c)
		} else {
			hosts := adjacency.New(m, cell.Dimension(), []int32{int32(c)}).Hosts(0)
			home[c] = home[hosts[rng.IntN(len(hosts))]]
		}
		cells[home[c]] = append(cells[home[c]], int32(c))
	}
	testenv.Must(exporters.Write(t.Context(), "whole.vtu", m, exporters.Options{}))
	for i := range cells {
		part, _ := edit.Subset(m, cells[i])
		testenv.Must(exporters.Write(t.Context(), fmt.Sprintf("part_%d.vtu", i), part, exporters.Options{}))
	}
}

// launch runs the processes of a launch one after another, and returns the outcome of each.
func launch(t *testing.T, size int, expression string, groups ...string) (last *totals.Report, failures []error) {
	for rank := range size {
		survey := parts.Survey{
			Patterns: []string{"part_%d.vtu"}, Options: pipeline.Options{Groups: groups},
			Share: parts.Share{Rank: rank, Size: size},
		}
		report, err := totals.RunParts(t.Context(), survey, []results.Definition{totals.Define(expression)})
		if last != nil {
			t.Fatal("there was a result before the last process")
		}
		last, failures = report, append(failures, err)
	}
	for _, entry := range testenv.Must(os.ReadDir(".")) {
		if !strings.HasSuffix(entry.Name(), ".vtu") {
			t.Errorf("%s is left behind", entry.Name())
		}
	}
	return last, failures
}

// Thin slabs leave each part short of cells that its recovered values and gradients read.
func TestFieldsThatReadNeighboursAreThoseOfTheWhole(t *testing.T) {
	for _, kind := range []string{"triangle6", "hexahedron"} {
		cell := shapes.Type(kind)
		m := shapes.Move(shapes.Tiled(cell, []int{2: 12, 3: 3}[cell.Dimension()]), func(p [3]float64) [3]float64 {
			return [3]float64{p[0] + p[0]*p[0], 1e-6 * p[1], p[2]}
		})
		m = furnished(m)
		count := len(adjacency.Top(m).Cells)
		dealOut(t, m, 5, func(c int) int { return c * 5 / count })
		for _, c := range [][]string{
			{"point(grad(T)[0])^2 + point(grad(k)[0])^2 + point(k, left)^2*inside(left)"},
			{"grad(k)[0]^2", "around"},
		} {
			list := []results.Definition{totals.Define(c[0])}
			src := pipeline.Source{Path: "whole.vtu"}
			want := testenv.Must(totals.Run(t.Context(), src, list, pipeline.Options{Groups: c[1:]})).Rows[0].Value[0]
			got, failures := launch(t, 2, c[0], c[1:]...)
			if failures[1] != nil {
				t.Fatalf("%s, %s: %v", kind, c, failures)
			}
			if value := got.Rows[0].Value[0]; !(math.Abs(value-want) <= 1e-9*want) {
				t.Errorf("%s, %s: the parts give %.15g, and the whole %.15g", kind, c, value, want)
			}
		}
	}
}

func TestPartsAddUpToTheWhole(t *testing.T) {
	for name, m := range map[string]*mesh.Mesh{"box": shapes.Box(2, 2, 2), "plate": shapes.Plate(4, 3)} {
		scatter(t, furnished(m), 4)
		for _, c := range [][]string{
			{"k*T^2"}, {"grad(T)", "left"}, {"flux(-k*grad(T))"}, {"d(flux(k*grad(T)))", "left"},
			{"T", "boundary", "probes"}, {"norm(grad(T))", "around"},
		} {
			list := []results.Definition{totals.Define(c[0])}
			src := pipeline.Source{Path: "whole.vtu"}
			whole := testenv.Must(totals.Run(t.Context(), src, list, pipeline.Options{Groups: c[1:]}))
			alone, failures := launch(t, 1, c[0], c[1:]...)
			if failures[0] != nil {
				t.Fatalf("%s, %s: %v", name, c, failures[0])
			}
			for i, want := range whole.Rows {
				got := alone.Rows[i]
				isNear := func(x, y float64) bool { return math.Abs(x-y) < 1e-12*max(1, math.Abs(y)) }
				if !slices.EqualFunc(got.Value, want.Value, isNear) || !isNear(got.Size, want.Size) ||
					got.Group != want.Group || want.Max != nil && !isNear(*got.Max, *want.Max) {
					t.Errorf("%s, %s: got %+v, want %+v", name, c, got, want)
				}
			}
			shared, failures := launch(t, 3, c[0], c[1:]...)
			if !errors.Is(failures[0], parts.ErrLeftToAnother) || !reflect.DeepEqual(shared, alone) {
				t.Errorf("%s, %s: three processes give %+v and %v, and one %+v", name, c, shared, failures, alone)
			}
		}
	}
}

func TestAFailedPartLeavesNoTotal(t *testing.T) {
	scatter(t, furnished(shapes.Plate(3, 3)), 3)
	_, failures := launch(t, 2, "T", "lfet")
	if !strings.Contains(fmt.Sprint(failures[1]), `"left"`) {
		t.Errorf("an unknown group gives %v", failures)
	}
	testenv.Must(0, os.Truncate("part_1.vtu", 300))
	report, failures := launch(t, 5, "T")
	if report != nil || !strings.Contains(fmt.Sprint(failures[4]), "no totals, because process 1 failed: part_1.vtu") {
		t.Errorf("got %v and %v", report, failures)
	}
}

func TestPartsDoNotOrientASurfaceEachInItsOwnWay(t *testing.T) {
	scatter(t, furnished(shapes.Icosphere(1)), 3)
	report, _ := launch(t, 1, "dot([x, y, z], normal)")
	if row := report.Rows[0]; row.Value[0] < 10 || row.Normal != nil {
		t.Errorf("a sphere that is wound alike gives %+v", row)
	}
	scatter(t, furnished(shapes.MixWinding(random.New(1), shapes.Icosphere(1))), 3)
	_, failures := launch(t, 1, "dot([x, y, z], normal)")
	if !strings.Contains(fmt.Sprint(failures), "not wound alike") {
		t.Errorf("got %v", failures)
	}
}
