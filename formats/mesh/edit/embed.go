package edit

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/limits"
)

// A spot is a point of a cell, as a weighted sum of the cell's nodes.
type spot struct {
	cell    int32
	xi      element.Point
	weights []float64
	// point is its number among the new points.
	point int32
}

// heaviest returns the node with the greatest weight.
func (s *spot) heaviest() int { return slices.Index(s.weights, slices.Max(s.weights)) }

// An embedding is new cells that lie within those of a mesh, on new points.
type embedding struct {
	m       *mesh.Mesh
	spacing element.Spacing
	// points has a spot for each new point.
	points []spot
	cells  []embedded
	jets   []element.Jet
}

type embedded struct {
	kind  mesh.CellType
	nodes []spot
	// hosts starts with the cell of the nodes.
	hosts []int32
}

func newEmbedding(m *mesh.Mesh) *embedding { return &embedding{m: m, spacing: element.SpacingOf(m)} }

func (e *embedding) basis(cell int32) *element.Basis { return e.spacing.Of(e.m.Types[cell]) }

// spotAt returns the spot at a local point of a cell that has shape functions.
func (e *embedding) spotAt(cell int32, xi element.Point) spot {
	e.jets = e.basis(cell).Eval(e.jets[:0], xi, 0)
	s := spot{cell: cell, xi: xi, weights: make([]float64, len(e.jets))}
	for a := range e.jets {
		s.weights[a] = e.jets[a].Value
	}
	return s
}

// addPoint makes a spot a new point.
func (e *embedding) addPoint(s spot) spot {
	s.point = int32(len(e.points))
	e.points = append(e.points, s)
	return s
}

func (e *embedding) addCell(kind mesh.CellType, nodes ...spot) {
	e.cells = append(e.cells, embedded{kind, nodes, []int32{nodes[0].cell}})
}

// interpolate returns the value at a spot, given that at each node of its cell. A constant stays exact.
// Where only the corners have values, as a pressure beside a quadratic velocity does, it goes by those.
func (e *embedding) interpolate(s *spot, at func(node int) float64) float64 {
	base, sum := at(s.heaviest()), 0.0
	for a, weight := range s.weights {
		if weight != 0 {
			sum += weight * (at(a) - base)
		}
	}
	if t := e.m.Types[s.cell]; math.IsNaN(sum) && t.Order() > 1 {
		base, sum = at(0), 0
		for a, jet := range element.Of(t.Linear()).Eval(nil, s.xi, 0) {
			sum += jet.Value * (at(a) - base)
		}
	}
	return base + sum
}

// finish returns the mesh with the new cells as a group. Real fields are interpolated, and on cells are the mean
// over the hosts. Whole numbers are those of the nearest node, or of the first host.
func (e *embedding) finish(name string, dim int) (*mesh.Mesh, error) {
	m, nodes := e.m, len(e.m.Nodes)
	for _, c := range e.cells {
		nodes += len(c.nodes)
	}
	if err := limits.Count("cell nodes", nodes); err != nil {
		return nil, fmt.Errorf("the group %q: %w", name, err)
	}
	group, g := mesh.Group{Name: name, Dimension: dim}, submesh.Grow(m, len(e.cells))
	if len(e.cells) == 0 {
		return withGroup(m, group), nil
	}
	e.growPoints(g)
	g.Hosts = make(map[int][]int32, len(m.Hosts)+len(e.cells))
	maps.Copy(g.Hosts, m.Hosts)
	var points []int32
	for _, c := range e.cells {
		points = points[:0]
		for _, s := range c.nodes {
			points = append(points, int32(m.NumPoints())+s.point)
		}
		cell := g.Add(c.kind, points, c.hosts[0])
		group.Cells, g.Hosts[int(cell)] = append(group.Cells, cell), c.hosts
	}
	out := g.Finish()
	e.fillCells(out)
	e.fillCorners(out)
	return withGroup(out, group), nil
}

// nearestNode returns the point of the mesh that weighs most in a spot. Of two it takes the first by x, y and z,
// so that the parts of a mesh agree on it.
func (e *embedding) nearestNode(s *spot) int32 {
	nodes, heaviest := e.m.Cell(int(s.cell)), s.heaviest()
	place := func(p int32) []float64 { return e.m.Points[3*int(p):][:3] }
	best := nodes[heaviest]
	for a, weight := range s.weights {
		if weight > s.weights[heaviest]-1e-9 && slices.Compare(place(nodes[a]), place(best)) < 0 {
			best = nodes[a]
		}
	}
	return best
}

func (e *embedding) growPoints(g *submesh.Growth) {
	m, nearest := e.m, make([]int32, len(e.points))
	for i := range e.points {
		nearest[i] = e.nearestNode(&e.points[i])
	}
	g.AddPoints(nearest)
	for _, f := range append([]mesh.Field{{Components: 3, Values: g.Points}}, g.PointFields...) {
		for i := 0; i < len(e.points) && f.Ints == nil; i++ {
			s := &e.points[i]
			nodes := m.Cell(int(s.cell))
			for j := range f.Components {
				at := func(a int) float64 { return f.Values[int(nodes[a])*f.Components+j] }
				f.Values[(m.NumPoints()+i)*f.Components+j] = e.interpolate(s, at)
			}
		}
	}
}

func (e *embedding) fillCells(out *mesh.Mesh) {
	before := e.m.NumCells()
	if out.Entities != nil {
		entity := slices.Max(out.Entities) + 1
		for i := range e.cells {
			out.Entities[before+i] = entity
		}
	}
	for _, f := range out.CellFields {
		for i := 0; i < len(e.cells) && f.Ints == nil && f.Name != adjacency.GhostField; i++ {
			hosts := e.cells[i].hosts
			for j := range f.Components {
				sum := 0.0
				for _, host := range hosts {
					sum += f.At(int(host), j)
				}
				f.Values[(before+i)*f.Components+j] = sum / float64(len(hosts))
			}
		}
	}
}

func (e *embedding) fillCorners(out *mesh.Mesh) {
	for _, f := range out.CornerFields {
		entry := len(e.m.Nodes) * f.Components
		for _, c := range e.cells {
			first := int(e.m.Offsets[c.hosts[0]])
			for k := range len(c.nodes) * f.Components {
				s, j := &c.nodes[k/f.Components], k%f.Components
				if f.Ints != nil {
					f.Ints[entry] = f.Ints[(first+s.heaviest())*f.Components+j]
				} else {
					f.Values[entry] = e.interpolate(s, func(a int) float64 { return f.At(first+a, j) })
				}
				entry++
			}
		}
	}
}

// withGroup returns m with a further group.
func withGroup(m *mesh.Mesh, g mesh.Group) *mesh.Mesh {
	out := *m
	out.Groups = append(slices.Clip(m.Groups), g)
	return &out
}

// cornersOf returns the corners of a cell.
func cornersOf(m *mesh.Mesh, cell int32) []int32 {
	nodes := m.Cell(int(cell))
	if t := m.Types[cell]; t.Order() > 1 {
		return nodes[:t.Linear().NumNodes()]
	}
	return nodes
}
