package pipeline

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/internal/spell"
)

// Boundary names the whole boundary, unless the file has a group of that name.
const Boundary = adjacency.BoundaryGroup

// Members returns the cells and points of the named groups. Groups of one name count together. m may be nil.
func Members(m *mesh.Mesh, names ...string) (cells, points []int32, err error) {
	var known []string
	for i := 0; m != nil && i < len(m.Groups); i++ {
		g := m.Groups[i]
		known = append(known, g.Name)
		if slices.Contains(names, g.Name) {
			cells, points = append(cells, g.Cells...), append(points, g.Points...)
		}
	}
	for _, name := range names {
		if slices.Contains(known, name) {
			continue
		}
		if m != nil && m.Dimension() > 0 && !slices.Contains(known, Boundary) {
			known = append(known, Boundary)
		}
		return nil, nil, unknownGroupError{spell.Unknown("group", name, known)}
	}
	slices.Sort(cells)
	slices.Sort(points)
	return slices.Compact(cells), slices.Compact(points), nil
}

// Nodes returns, in order, the points of the named groups, or with no name those of the mesh. A name that has points
// means those, and any other the nodes of its cells. Points that another part counts are left out.
func Nodes(m *mesh.Mesh, names ...string) (nodes []int32, err error) {
	chosen := slices.Repeat([]bool{len(names) == 0}, m.NumPoints())
	mark := func(points []int32, is bool) {
		for _, p := range points {
			chosen[p] = is
		}
	}
	for c := range m.Hosts {
		mark(m.Cell(c), false)
	}
	for _, name := range names {
		cells, points, err := Members(m, name)
		if err != nil {
			return nil, err
		}
		mark(points, true)
		for i := 0; i < len(cells) && len(points) == 0; i++ {
			mark(m.Cell(int(cells[i])), true)
		}
	}
	ghosts := slices.IndexFunc(m.PointFields, func(f mesh.Field) bool { return f.Name == adjacency.GhostField })
	// In a halo two parts may each have brought the far end of an edge, which a cut then crosses twice.
	seen := map[[3]float64]int32{}
	for _, c := range slices.Sorted(maps.Keys(m.Hosts)) {
		for _, p := range m.Cell(c) {
			x := [3]float64(m.Points[3*int(p):])
			if first, ok := seen[x]; ghosts >= 0 && ok && first != p {
				chosen[p] = false
			} else if chosen[p] {
				seen[x] = p
			}
		}
	}
	for p, is := range chosen {
		if is && (ghosts < 0 || int(m.PointFields[ghosts].At(p, 0))&1 == 0) {
			nodes = append(nodes, int32(p))
		}
	}
	return nodes, nil
}

// ErrEmptyGroup matches the error for a chosen group that has no cells.
var ErrEmptyGroup = errors.New("has no cells")

// GroupCells returns the cells of the named groups, of which there must be some.
func GroupCells(m *mesh.Mesh, names []string) ([]int32, error) {
	cells, _, err := Members(m, names...)
	if err == nil && len(cells) == 0 {
		err = fmt.Errorf("group %q %w", strings.Join(names, " or "), ErrEmptyGroup)
	}
	return cells, err
}

// Region returns the union of the named groups, or with no name the whole mesh. It has the cells of dimension dim if
// there are any, and else those of the highest. A group of points alone gives a vertex cell for each.
func Region(m *mesh.Mesh, dim int, names ...string) (*adjacency.Region, error) {
	if m == nil || m.NumCells() == 0 {
		return nil, errors.New("the file has no cells")
	}
	if len(names) == 0 {
		return adjacency.Top(m), nil
	}
	m, _ = adjacency.WithGroups(m, names...)
	cells, points, err := Members(m, names...)
	switch {
	case err != nil:
		return nil, err
	case len(cells) == 0 && len(points) > 0:
		return adjacency.Vertices(m, points), nil
	case len(cells) == 0 && len(names) == 1 && (names[0] == Boundary || names[0] == adjacency.SeamsGroup):
		return adjacency.New(m, m.Dimension()-1, nil), nil
	case len(cells) == 0:
		_, err := GroupCells(m, names)
		return nil, err
	}
	if !slices.ContainsFunc(cells, func(c int32) bool { return m.Types[c].Dimension() == dim }) {
		dim = 0
		for _, c := range cells {
			dim = max(dim, m.Types[c].Dimension())
		}
	}
	return adjacency.New(m, dim, adjacency.OfDimension(m, cells, dim)), nil
}
