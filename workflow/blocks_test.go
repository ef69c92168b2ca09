package workflow_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/workflow"
)

type point = element.Point

// A block is the unit interval, square or cube, in cells of one type.
type block struct {
	kind    mesh.CellType
	spacing element.Spacing
	n       int
	// bend moves the nodes, and shift moves them again after the fields are sampled.
	bend  func(point) point
	shift point
	// rng, if not nil, lists each cell's nodes by a random symmetry and numbers the points at random.
	rng    *rand.Rand
	fields map[string]func(point) []float64
}

func typeNamed(name string) mesh.CellType {
	for t := mesh.CellType(0); ; t++ {
		if t.String() == name {
			return t
		}
	}
}

// cuts lists the cells that fill a unit cube. Corner i is at its three bits, and 8 is the centre.
var cuts = map[mesh.CellType][][]int{
	mesh.Line:       {{0, 1}},
	mesh.Triangle:   {{0, 1, 3}, {0, 3, 2}},
	mesh.Quad:       {{0, 1, 3, 2}},
	mesh.Tetra:      {{0, 1, 3, 7}, {0, 3, 2, 7}, {0, 2, 6, 7}, {0, 6, 4, 7}, {0, 4, 5, 7}, {0, 5, 1, 7}},
	mesh.Hexahedron: {{0, 1, 3, 2, 4, 5, 7, 6}},
	mesh.Wedge:      {{0, 1, 3, 4, 5, 7}, {0, 3, 2, 4, 7, 6}},
	mesh.Pyramid: {
		{0, 1, 3, 2, 8},
		{4, 6, 7, 5, 8},
		{0, 4, 5, 1, 8},
		{2, 3, 7, 6, 8},
		{0, 2, 6, 4, 8},
		{1, 5, 7, 3, 8},
	},
}

// mirrors generate the symmetries of each shape, as permutations of its corners.
var mirrors = map[mesh.CellType][][]int{
	mesh.Line: {{1, 0}}, mesh.Triangle: {{1, 0, 2}, {0, 2, 1}}, mesh.Quad: {{1, 0, 3, 2}, {0, 3, 2, 1}},
	mesh.Tetra:      {{1, 0, 2, 3}, {0, 2, 1, 3}, {0, 1, 3, 2}},
	mesh.Hexahedron: {{1, 0, 3, 2, 5, 4, 7, 6}, {0, 3, 2, 1, 4, 7, 6, 5}, {0, 1, 5, 4, 3, 2, 6, 7}},
	mesh.Wedge:      {{1, 0, 2, 4, 3, 5}, {0, 2, 1, 3, 5, 4}, {3, 4, 5, 0, 1, 2}},
	mesh.Pyramid:    {{1, 0, 3, 2, 4}, {0, 3, 2, 1, 4}},
}

// corners returns the corners of each cell, before bending.
func (b block) corners() (cells [][]point) {
	shape, dim := b.kind.Linear(), b.kind.Dimension()
	for box := range int(math.Pow(float64(b.n), float64(dim))) {
		origin := point{float64(box % b.n), float64(box / b.n % b.n), float64(box / b.n / b.n)}
		for _, cut := range cuts[shape] {
			var cell []point
			for _, i := range cut {
				offset := point{float64(i & 1), float64(i >> 1 & 1), float64(i >> 2 & 1)}
				if i == 8 {
					offset = point{0.5, 0.5, 0.5}
				}
				cell = append(cell, vec.Scale(1/float64(b.n), vec.AddScaled(origin, 1, offset)))
			}
			for turns := 0; b.rng != nil && turns < 9+b.rng.IntN(2); turns++ {
				before := slices.Clone(cell)
				for a, from := range mirrors[shape][b.rng.IntN(len(mirrors[shape]))] {
					cell[a] = before[from]
				}
			}
			cells = append(cells, cell)
		}
	}
	return cells
}

func (b block) mesh() *mesh.Mesh {
	m, numbers := new(mesh.Mesh), map[[3]int]int32{}
	var points []point
	for _, corners := range b.corners() {
		var nodes []int32
		for _, xi := range b.spacing.Of(b.kind).Nodes {
			var x point
			for a, shape := range element.Of(b.kind.Linear()).Eval(nil, xi, 0) {
				x = vec.AddScaled(x, shape.Value, corners[a])
			}
			key := [3]int{int(math.Round(x[0] * 5040)), int(math.Round(x[1] * 5040)), int(math.Round(x[2] * 5040))}
			if _, ok := numbers[key]; !ok {
				numbers[key], points = int32(len(points)), append(points, x)
			}
			nodes = append(nodes, numbers[key])
		}
		m.AddCell(b.kind, nodes...)
	}
	if b.rng != nil {
		before, to := slices.Clone(points), b.rng.Perm(len(points))
		for from, p := range to {
			points[p] = before[from]
		}
		for i, p := range m.Nodes {
			m.Nodes[i] = int32(to[p])
		}
	}
	for i, x := range points {
		if b.bend != nil {
			points[i] = b.bend(x)
		}
		shifted := vec.AddScaled(points[i], 1, b.shift)
		m.Points = append(m.Points, shifted[:]...)
	}
	for name, f := range b.fields {
		field := mesh.Field{Name: name, Components: len(f(point{}))}
		for _, x := range points {
			field.Values = append(field.Values, f(x)...)
		}
		m.PointFields = append(m.PointFields, field)
	}
	return m
}

// wobble distorts the inside of the unit cube, or of a square or an interval in it, and keeps the boundary.
func wobble(dim int) func(point) point {
	return func(x point) point {
		moved := x
		for d := range dim {
			moved[d] += 0.3 * x[d] * (1 - x[d]) * math.Sin(float64(d+1)+3*x[(d+1)%dim])
		}
		return moved
	}
}

func save(t *testing.T, m *mesh.Mesh) string {
	t.Helper()
	name := "mesh.msh"
	if m.Faces != nil || slices.Contains(m.Types, mesh.Polygon) {
		name = "mesh.vtu"
	}
	path := filepath.Join(t.TempDir(), name)
	testenv.Must(exporters.Write(t.Context(), path, m, exporters.Options{Encoding: exporters.Binary}))
	return path
}

func integrate(t *testing.T, path string, o workflow.Options, expressions ...string) []workflow.Total {
	t.Helper()
	report, err := workflow.Integrate(t.Context(), path, expressions, workflow.IntegrateOptions{Options: o})
	if err != nil {
		t.Fatal(err)
	}
	return report.Rows
}

func near(t *testing.T, what any, got []float64, tolerance float64, want ...float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= tolerance }) {
		t.Errorf("%s: got %v, want %v", fmt.Sprint(what), got, want)
	}
}

// notes returns options that gather the notes.
func notes(list *[]string) workflow.Options {
	return workflow.Options{Note: func(note string) { *list = append(*list, note) }}
}
