package edit

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/limits"
	"github.com/dvb/dvb/internal/linalg/split"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// Order returns m with cells of order 1 or 2. Order 1 drops all nodes but the corners. Order 2 gives a linear cell a
// node in the middle of each edge, as in a hexahedron of 20 nodes, and cuts a cell of higher order down to those.
// It fails on polygons and polyhedra, which have no such form.
func Order(ctx context.Context, m *mesh.Mesh, order int) (*mesh.Mesh, error) {
	if order != 1 && order != 2 {
		return nil, fmt.Errorf("the order is %d, not 1 or 2", order)
	}
	if err := needShapes(m, "has no second order"); err != nil && order == 2 {
		return nil, err
	}
	var patterns [256]*pattern
	isConnector, spacing := connectors(m), element.SpacingOf(m)
	return remesh(ctx, m, func(c int) *pattern {
		t := m.Types[c]
		if t.Order() == order || t == mesh.Vertex || isConnector(c) {
			return nil
		}
		if patterns[t] == nil {
			all := split.Part{Shape: t.Linear()}
			for corner := range all.Shape.NumNodes() {
				all.Corners = append(all.Corners, 1<<corner)
			}
			kind := func(shape mesh.CellType) mesh.CellType { return ofOrder(shape, order, false) }
			patterns[t] = patternOf(spacing, t, []split.Part{all}, kind)
		}
		return patterns[t]
	})
}

// Refine returns m with every edge halved, so many times. The parts have the type of their cell and follow its curved
// shape, though a pyramid also gives tetrahedra. It fails on polygons and polyhedra.
func Refine(ctx context.Context, m *mesh.Mesh, times int) (*mesh.Mesh, error) {
	switch {
	case times < 0:
		return nil, fmt.Errorf("a mesh cannot be refined %d times", times)
	case times == 0:
		return m, nil
	}
	if err := needShapes(m, "has no rule for halving"); err != nil {
		return nil, err
	}
	// No mesh with an edge fits after 32 halvings, and the count stays finite.
	times = min(times, 32)
	nodes := 0.0
	for c, t := range m.Types {
		nodes += math.Ldexp(float64(len(m.Cell(c))), times*t.Dimension())
	}
	if err := limits.Count("cell nodes in the refined mesh", int64(min(nodes, 1e18))); err != nil {
		return nil, err
	}
	m, err := uncollapse(ctx, m)
	for i := 0; i < times && err == nil; i++ {
		m, err = halve(ctx, m)
	}
	return m, err
}

func halve(ctx context.Context, m *mesh.Mesh) (*mesh.Mesh, error) {
	var patterns [256][len(split.Octahedra)]*pattern
	corners := make([]vec.Point, 4)
	distance := func(a, b int) float64 { return vec.Distance(meanOfBits(a, corners), meanOfBits(b, corners)) }
	isConnector, spacing := connectors(m), element.SpacingOf(m)
	return remesh(ctx, m, func(c int) *pattern {
		t := m.Types[c]
		if t == mesh.Vertex || isConnector(c) {
			return nil
		}
		var inside []split.Part
		way := 0
		if t.Linear() == mesh.Tetra {
			for k := range corners {
				corners[k] = placeOf(m, m.Cell(c)[k])
			}
			way = split.Octahedron(distance)
			inside = split.Octahedra[way]
		}
		if patterns[t][way] == nil {
			patterns[t][way] = patternOf(spacing, t, slices.Concat(split.Halves(t.Linear()), inside), like(t))
		}
		return patterns[t][way]
	})
}

// needShapes fails at the first polygon or polyhedron, and says what that lacks.
func needShapes(m *mesh.Mesh, lack string) error {
	c := slices.IndexFunc(m.Types, func(t mesh.CellType) bool { return t.NumNodes() == 0 })
	if c < 0 {
		return nil
	}
	return fmt.Errorf("cell %d is a %v, which %s; split the mesh into simplices first",
		label(m.CellIDs, c), m.Types[c], lack)
}
