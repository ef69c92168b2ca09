package adjacency_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dvb/dvb/discretize/field"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
)

type point = element.Point

// A filling is the cells of one box. Corner i is at its three bits, and 8 is the centre. All diagonals agree.
type filling struct {
	shape mesh.CellType
	cells [][]int
}

var (
	squares = []filling{
		{mesh.Quad, [][]int{{0, 1, 3, 2}}},
		{mesh.Polygon, [][]int{{0, 1, 3, 2}}},
		{mesh.Triangle, [][]int{{0, 1, 3}, {0, 3, 2}}},
	}
	cubes = []filling{
		{mesh.Hexahedron, [][]int{{0, 1, 3, 2, 4, 5, 7, 6}}},
		{mesh.Polyhedron, [][]int{{0, 1, 3, 2, 4, 5, 7, 6}}},
		{mesh.Wedge, [][]int{{0, 1, 3, 4, 5, 7}, {0, 3, 2, 4, 7, 6}}},
		{mesh.Tetra, [][]int{{0, 1, 3, 7}, {0, 3, 2, 7}, {0, 2, 6, 7}, {0, 6, 4, 7}, {0, 4, 5, 7}, {0, 5, 1, 7}}},
		{mesh.Pyramid, [][]int{
			{0, 1, 3, 2, 8}, {4, 6, 7, 5, 8}, {0, 4, 5, 1, 8}, {2, 3, 7, 6, 8}, {0, 2, 6, 4, 8}, {1, 5, 7, 3, 8},
		}},
	}
	// collapses has the corners with which each shape is written as a quadrilateral or a hexahedron.
	collapses = map[mesh.CellType][]int{
		mesh.Triangle: {0, 1, 2, 2}, mesh.Tetra: {0, 1, 2, 2, 3, 3, 3, 3},
		mesh.Wedge: {0, 1, 2, 2, 3, 4, 5, 5}, mesh.Pyramid: {0, 1, 2, 3, 4, 4, 4, 4},
	}
	// mirrors generate the symmetries of the shapes that have them here.
	mirrors = map[mesh.CellType][][]int{
		mesh.Triangle: {{1, 0, 2}, {0, 2, 1}}, mesh.Quad: {{1, 0, 3, 2}, {0, 3, 2, 1}},
		mesh.Tetra:      {{1, 0, 2, 3}, {0, 2, 1, 3}, {0, 1, 3, 2}},
		mesh.Hexahedron: {{1, 0, 3, 2, 5, 4, 7, 6}, {0, 3, 2, 1, 4, 7, 6, 5}, {0, 1, 5, 4, 3, 2, 6, 7}},
		mesh.Wedge:      {{1, 0, 2, 4, 3, 5}, {0, 2, 1, 3, 5, 4}, {3, 4, 5, 0, 1, 2}},
		mesh.Pyramid:    {{1, 0, 3, 2, 4}, {0, 3, 2, 1, 4}},
	}
)

func pick[T any](from []T, places []int) (picked []T) {
	for _, i := range places {
		picked = append(picked, from[i])
	}
	return picked
}

// jumble fills the unit square or cube with cells of random shapes, windings and point numbers, of which some are
// collapsed. Its layers are graded down to 1e-8 along each axis.
func jumble(rng *rand.Rand, dim int, fillings []filling) *mesh.Mesh {
	const n = 3
	m := &mesh.Mesh{Points: make([]float64, 3*(2*n+1)*(2*n+1)*(2*n+1)), Faces: map[int][][]int32{}}
	numbers := rng.Perm(m.NumPoints())
	var ticks [3][n + 1]float64
	for d := range dim {
		ticks[d] = [n + 1]float64{0, 1e-8, math.Pow(10, -7*rng.Float64()) / 2, 1}
	}
	for box := range int(math.Pow(n, float64(dim))) {
		pointAt := func(corner int) int32 {
			var x point
			var halves int
			for d, i := range [3]int{box % n, box / n % n, box / n / n} {
				lo, hi := i+corner>>d&1, i+corner>>d&1
				if corner == 8 {
					hi++
				}
				x[d], halves = (ticks[d][lo]+ticks[d][hi])/2, halves*(2*n+1)+lo+hi
			}
			copy(m.Points[3*numbers[halves]:], x[:])
			return int32(numbers[halves])
		}
		f := fillings[rng.IntN(len(fillings))]
		for _, cell := range f.cells {
			shape := f.shape
			if collapses[shape] != nil && rng.IntN(2) == 0 {
				shape, cell = [...]mesh.CellType{2: mesh.Quad, mesh.Hexahedron}[dim], pick(cell, collapses[shape])
			}
			for i := 9 + rng.IntN(2); i > 0 && mirrors[shape] != nil; i-- {
				cell = pick(cell, mirrors[shape][rng.IntN(len(mirrors[shape]))])
			}
			var nodes []int32
			for _, corner := range cell {
				nodes = append(nodes, pointAt(corner))
			}
			for i := 0; shape == mesh.Polyhedron && i < 6; i++ {
				f := mesh.Hexahedron.Faces()[i]
				face := []int32{nodes[f[0]], nodes[f[1]], nodes[f[2]], nodes[f[3]]}
				m.Faces[m.NumCells()] = append(m.Faces[m.NumCells()], face)
			}
			m.AddCell(shape, nodes...)
		}
	}
	return m
}

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-12*max(1, math.Abs(want))) {
		t.Errorf("%s is %.16g, want %.16g", what, got, want)
	}
}

func TestFluxOfThePositionIsDimensionTimesSize(t *testing.T) {
	seeds := 12
	if testing.Short() {
		seeds = 3
	}
	for seed := range seeds {
		for dim, fillings := range map[int][]filling{2: squares, 3: cubes} {
			rng := random.New(uint64(seed))
			// One shape at a time gives a conforming mesh.
			conforming := dim == 2 || seed%2 == 1
			if dim == 3 && conforming {
				fillings = fillings[seed/2%len(fillings):][:1]
			}
			m := jumble(rng, dim, fillings)
			sin, cos := math.Sincos(float64(seed))
			for x := range slices.Chunk(m.Points, 3) {
				x[0], x[1] = cos*x[0]-sin*x[1], sin*x[0]+cos*x[1]
			}
			m.PointFields = []mesh.Field{{Name: "u", Components: 3, Values: m.Points}}
			what := fmt.Sprintf("seed %d in dimension %d: ", seed, dim)
			for _, position := range []string{"[x, y, z]", "u"} {
				total := testenv.Must(field.On(m).Flux(t.Context(), position, nil))
				near(t, what+"the flux of "+position, total.Value[0], float64(dim))
				near(t, what+"the boundary", total.Size, 2*float64(dim))
				if len(total.Notes) > 1 || conforming && len(total.Notes) > 0 {
					t.Errorf("%sthe notes are %q", what, total.Notes)
				}
			}
		}
	}
}

// The flux of a gradient takes the derivatives of the cell behind each facet, at the right place in it.
func TestFluxThroughCollapsedCellsOfSecondOrder(t *testing.T) {
	m, quadratic := new(mesh.Mesh), shapes.Type("hexahedron27")
	numbers := map[point]int32{}
	for _, wedge := range cubes[2].cells {
		var nodes []int32
		for _, xi := range element.Of(quadratic).Nodes {
			var x point
			for a, shape := range element.Of(mesh.Hexahedron).Eval(nil, xi, 0) {
				bits := wedge[collapses[mesh.Wedge][a]]
				x = vec.AddScaled(x, shape.Value, point{float64(bits & 1), float64(bits >> 1 & 1), float64(bits >> 2)})
			}
			if _, ok := numbers[x]; !ok {
				numbers[x], m.Points = int32(len(numbers)), append(m.Points, x[:]...)
			}
			nodes = append(nodes, numbers[x])
		}
		m.AddCell(quadratic, nodes...)
	}
	// The file has a linear triangle on one collapsed face.
	m.AddCell(mesh.Triangle, numbers[point{0, 0, 1}], numbers[point{1, 1, 1}], numbers[point{1, 0, 1}])
	m = shapes.WithField(m, "T", func(p point) []float64 { return []float64{p[0]*p[0] + 3*p[0]*p[2]*p[2]} })
	skin := adjacency.Top(m).Skin()
	if len(skin.Outer.Cells) != 8 || !slices.Contains(skin.Outer.Cells, 2) || skin.Notes != nil {
		t.Errorf("the boundary is %v, with the notes %q", skin.Outer.Cells, skin.Notes)
	}
	near(t, "the flux", testenv.Must(field.On(m).Flux(t.Context(), "grad(T)", nil)).Value[0], 2+3)
}
