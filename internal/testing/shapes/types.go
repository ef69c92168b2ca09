package shapes

import (
	"math"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// CellTypes lists every type that has shape functions.
func CellTypes() (types []mesh.CellType) {
	for shape := mesh.Line; shape <= mesh.Pyramid; shape++ {
		for order := 1; order <= 10; order++ {
			for nodes := range len(element.Complete(shape, 1).Nodes)*(order+1)*(order+1)*(order+1)/8 + 16 {
				if t, ok := mesh.TypeOf(shape, order, nodes); ok {
					types = append(types, t)
				}
			}
		}
	}
	return types
}

// tiles lists the corners of the cells that fill a unit box. Bits 0 to 2 of a corner are its coordinates, and 8 is
// the centre.
var tiles = [...][][]int{
	mesh.Line:       {{0, 1}},
	mesh.Triangle:   {{0, 1, 3}, {0, 3, 2}},
	mesh.Quad:       {{0, 1, 3, 2}},
	mesh.Tetra:      {{0, 1, 3, 7}, {0, 3, 2, 7}, {0, 2, 6, 7}, {0, 6, 4, 7}, {0, 4, 5, 7}, {0, 5, 1, 7}},
	mesh.Hexahedron: {{0, 1, 3, 2, 4, 5, 7, 6}},
	mesh.Wedge:      {{0, 1, 3, 4, 5, 7}, {0, 3, 2, 4, 7, 6}},
	mesh.Pyramid: {
		{0, 1, 3, 2, 8}, {4, 6, 7, 5, 8}, {0, 4, 5, 1, 8}, {2, 3, 7, 6, 8}, {0, 2, 6, 4, 8}, {1, 5, 7, 3, 8},
	},
}

// Tiled returns the unit interval, square or cube, cut into n steps along each axis, as cells of any one type that
// has shape functions. Neighbours share their nodes, so the mesh stays conforming under [Move].
func Tiled(t mesh.CellType, n int) *mesh.Mesh {
	m, dim := new(mesh.Mesh), t.Dimension()
	// Every node is at a multiple of 1/grain of a step.
	const grain = 2 * 2520
	known := map[vec.Point]int32{}
	var weights [][]element.Jet
	for _, xi := range element.Of(t).Nodes {
		weights = append(weights, element.Of(t.Linear()).Eval(nil, xi, 0))
	}
	for box := range int(math.Pow(float64(n), float64(dim))) {
		origin := vec.Point{float64(box % n), float64(box / n % n), float64(box / n / n)}
		for _, corners := range tiles[t.Linear()] {
			var nodes []int32
			for _, ofCorners := range weights {
				x := origin
				for a, bits := range corners {
					corner := vec.Point{float64(bits & 1), float64(bits >> 1 & 1), float64(bits >> 2 & 1)}
					if bits == 8 {
						corner = vec.Point{0.5, 0.5, 0.5}
					}
					x = vec.AddScaled(x, ofCorners[a].Value, corner)
				}
				for d := range x {
					x[d] = math.Round(x[d]*grain) / float64(grain*n)
				}
				if _, ok := known[x]; !ok {
					known[x], m.Points = int32(m.NumPoints()), append(m.Points, x[:]...)
				}
				nodes = append(nodes, known[x])
			}
			m.AddCell(t, nodes...)
		}
	}
	return m
}

// Type returns the cell type of a name, such as "tetra10". It panics if there is none.
func Type(name string) mesh.CellType {
	for t := range mesh.CellType(math.MaxUint8) {
		if t.String() == name {
			return t
		}
	}
	panic("shapes: no cell type is named " + name)
}

// WithField adds to m the point field that has the values of f, and returns m.
func WithField(m *mesh.Mesh, name string, f func(p [3]float64) []float64) *mesh.Mesh {
	field := mesh.Field{Name: name}
	for p := range m.NumPoints() {
		values := f([3]float64(m.Points[3*p:]))
		field.Components, field.Values = len(values), append(field.Values, values...)
	}
	m.PointFields = append(m.PointFields, field)
	return m
}
