package picture

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/linalg/vec"
)

const (
	// fineFaces is about how many small faces a curved mesh is drawn with, and mostSteps bounds those along an edge.
	fineFaces = 20000
	mostSteps = 12
)

// A lattice divides the faces and lines of a curved mesh, through the shape functions of their cells.
type lattice struct {
	steps   int
	spacing element.Spacing
	// mixes has each point that it adds, and onEdges finds those that faces share, by ends and step.
	mixes   []mix
	onEdges map[[3]int32]int32
	tables  map[faceKey][]weights
}

// A mix is a point of a cell.
type mix struct {
	cell int32
	weights
}

// weights are the shape functions at a point, and those of the corners alone.
type weights struct{ full, linear []float64 }

type faceKey struct {
	cell, shape mesh.CellType
	corners     [4]int
}

// newLattice returns that for some number of faces, or nil if the mesh is drawn by its corners.
func newLattice(m *mesh.Mesh, faces int) *lattice {
	order := 1
	for _, t := range m.Types {
		if t.NumNodes() == 0 {
			return nil
		}
		order = max(order, t.Order())
	}
	if order == 1 {
		return nil
	}
	// A multiple of the order keeps every node among the points.
	steps := min(int(math.Sqrt(fineFaces/float64(faces+1))), mostSteps)
	return &lattice{
		steps: order * max(steps/order, 1), spacing: element.SpacingOf(m),
		onEdges: map[[3]int32]int32{}, tables: map[faceKey][]weights{},
	}
}

// table returns the weights at (i, j)/steps of a face, at i + (steps + 1) j.
func (l *lattice) table(key faceKey) []weights {
	if l.tables[key] != nil {
		return l.tables[key]
	}
	basis, n := l.spacing.Of(key.cell), l.steps+1
	values := func(b *element.Basis, xi element.Point) (list []float64) {
		for _, shape := range b.Eval(nil, xi, 0) {
			list = append(list, shape.Value)
		}
		return list
	}
	for k := range n * n {
		eta := element.Point{float64(k%n) / float64(l.steps), float64(k/n) / float64(l.steps)}
		xi := basis.Embed(key.shape, key.corners, eta)
		l.tables[key] = append(l.tables[key], weights{values(basis, xi), values(element.Of(key.cell.Linear()), xi)})
	}
	return l.tables[key]
}

// of returns the value from those at the nodes. A field that only the corners have is linear.
func (w weights) of(atNode func(a int) float64) float64 {
	sum := func(weights []float64) (sum float64) {
		for a, weight := range weights {
			if weight != 0 {
				sum += weight * atNode(a)
			}
		}
		return sum
	}
	if value := sum(w.full); !math.IsNaN(value) {
		return value
	}
	return sum(w.linear)
}

// addMix adds a point of a cell to the scene. One that lies a step along the edge from a to b is shared.
func (s *scene) addMix(at mix, a, b int32, step int) int32 {
	l := s.lattice
	if a > b {
		a, b, step = b, a, l.steps-step
	}
	key := [3]int32{a, b, int32(step)}
	switch p, known := l.onEdges[key]; {
	case a >= 0 && step == 0:
		return a
	case a >= 0 && step == l.steps:
		return b
	case a >= 0 && known:
		return p
	case a >= 0:
		l.onEdges[key] = int32(len(s.points))
	}
	var x r3.Vec
	for k, p := range s.mesh.Cell(int(at.cell)) {
		x = r3.Add(x, r3.Scale(at.full[k], s.points[p]))
	}
	s.points, l.mixes = append(s.points, x), append(l.mixes, at)
	return int32(len(s.points) - 1)
}

// faceOf returns the table of a line, triangle or quadrilateral on the corners of a cell.
func (s *scene) faceOf(loop []int32, cell int32) []weights {
	shape := [...]mesh.CellType{2: mesh.Line, mesh.Triangle, mesh.Quad}[len(loop)]
	key := faceKey{cell: s.mesh.Types[cell], shape: shape}
	for i, p := range loop {
		key.corners[i] = slices.Index(s.mesh.Cell(int(cell)), p)
	}
	return s.lattice.table(key)
}

// divided returns the points along a line cell.
func (s *scene) divided(ends []int32, cell int32) (points []int32) {
	if s.lattice == nil || len(ends) != 2 {
		return ends
	}
	for i, w := range s.faceOf(ends, cell)[:s.lattice.steps+1] {
		points = append(points, s.addMix(mix{cell, w}, ends[0], ends[1], i))
	}
	return points
}

// addCurved adds the small triangles of a face of a cell. shown is the cell whose values it has.
func (s *scene) addCurved(loop []int32, cell, shown int32) {
	n, isSquare, table := s.lattice.steps, len(loop) == 4, s.faceOf(loop, cell)
	points, last := make([]int32, len(table)), loop[len(loop)-1]
	// walls has a bit for each side of the face that a point lies on.
	walls := make([]uint8, len(table))
	for k, w := range table {
		i, j := k%(n+1), k/(n+1)
		if !isSquare && i+j > n {
			continue
		}
		a, b, step := int32(-1), int32(-1), 0
		for bit, side := range []struct {
			holds bool
			a, b  int32
			step  int
		}{
			{j == 0, loop[0], loop[1], i}, {i == 0, loop[0], last, j},
			{isSquare && j == n, last, loop[2], i}, {isSquare && i == n || !isSquare && i+j == n, loop[1], loop[2], j},
		} {
			if side.holds {
				a, b, step, walls[k] = side.a, side.b, side.step, walls[k]|1<<bit
			}
		}
		points[k] = s.addMix(mix{cell, w}, a, b, step)
	}
	add := func(corners ...int) {
		t := triangle{cell: shown}
		for c, k := range corners {
			t.v[c], t.values[c] = points[k], s.valueIn(mix{cell, table[k]}, shown)
			if walls[k]&walls[corners[(c+1)%3]] == 0 {
				t.diagonals |= 1 << c
			}
		}
		s.triangles = append(s.triangles, t)
	}
	for k := range table {
		i, j := k%(n+1), k/(n+1)
		if isSquare && max(i, j) < n || i+j < n {
			add(k, k+1, k+n+1)
		}
		if isSquare && max(i, j) < n || i+j < n-1 {
			add(k+1, k+n+2, k+n+1)
		}
	}
}

// valueIn returns the scene's quantity at a point of a cell, or that of the facet shown if it lies over that cell.
func (s *scene) valueIn(at mix, shown int32) float64 {
	q, nodes := s.colour, s.mesh.Cell(int(at.cell))
	switch {
	case q != nil && q.onPoints:
		return at.of(func(a int) float64 { return q.value(nodes[a]) })
	case q != nil && q.corners != nil && shown == at.cell:
		// Between its nodes a derived field is only interpolated, so that must not make an extreme.
		lo, hi := math.Inf(1), math.Inf(-1)
		atNode := func(a int) float64 { return q.atCorner(s.mesh.Offsets[shown] + int32(a)) }
		for a := range nodes {
			if value := atNode(a); vec.IsFinite(value) {
				lo, hi = min(lo, value), max(hi, value)
			}
		}
		return min(max(at.of(atNode), lo), hi)
	}
	return s.valueAt(q, nodes[0], shown)
}
