package job

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/edit"
	"github.com/dvb/dvb/internal/spell"
)

// Boundary names the whole boundary, unless the file has a group of that name.
const Boundary = adjacency.BoundaryGroup

// members returns the cells and points of the named groups. Groups of one name count together. m may be nil.
func members(m *mesh.Mesh, names ...string) (cells, points []int32, err error) {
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
		return nil, nil, spell.Unknown("group", name, known)
	}
	slices.Sort(cells)
	slices.Sort(points)
	return slices.Compact(cells), slices.Compact(points), nil
}

// ErrEmptyGroup matches the error for a chosen group that has no cells.
var ErrEmptyGroup = errors.New("has no cells")

// groupCells returns the cells of the named groups, of which there must be some.
func groupCells(m *mesh.Mesh, names []string) ([]int32, error) {
	cells, _, err := members(m, names...)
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
	cells, points, err := members(m, names...)
	switch {
	case err != nil:
		return nil, err
	case len(cells) == 0 && len(points) > 0:
		return adjacency.Vertices(m, points), nil
	case len(cells) == 0 && len(names) == 1 && (names[0] == Boundary || names[0] == adjacency.SeamsGroup):
		return adjacency.New(m, m.Dimension()-1, nil), nil
	case len(cells) == 0:
		_, err := groupCells(m, names)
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

// Restrict makes a region the job's group, under a name for messages. The job must not be built yet.
func (j *Job) Restrict(name string, r *adjacency.Region) {
	j.Groups = nil
	if r.Dim == j.Mesh.Dimension() && len(r.Cells) == len(adjacency.OfDimension(j.Mesh, nil, r.Dim)) {
		return
	}
	m := *r.Mesh
	m.Groups = slices.DeleteFunc(slices.Clone(m.Groups), func(g mesh.Group) bool { return g.Name == name })
	m.Groups = append(m.Groups, mesh.Group{Name: name, Dimension: r.Dim, Cells: slices.Sorted(slices.Values(r.Cells))})
	j.Mesh, j.Groups = &m, []string{name}
}

// chooseGroup makes the job's part, and orients it.
func (j *Job) chooseGroup() error {
	j.part = j.whole
	if len(j.Groups) == 0 {
		return nil
	}
	source := j.whole.Mesh
	cells, err := groupCells(source, j.Groups)
	if err != nil {
		return err
	}
	m, points := edit.Subset(source, cells)
	if j.part, j.inclusion, err = j.whole.Part(m, points); err != nil {
		return fmt.Errorf("group %q: %w", strings.Join(j.Groups, " or "), err)
	}
	j.orient(j.part, source, cells)
	return nil
}

// GroupVertices returns, in increasing order, the vertices of the job's triangulation that lie in the named group.
func (j *Job) GroupVertices(name string) ([]int32, error) {
	m, err := j.WithBoundary(j.whole.Mesh, name)
	if err != nil {
		return nil, j.Locate(err)
	}
	cells, points, err := members(m, name)
	if err != nil {
		return nil, j.Locate(err)
	}
	inside := make([]bool, m.NumPoints())
	for _, c := range cells {
		points = append(points, m.Cell(int(c))...)
	}
	for _, p := range points {
		inside[p] = true
	}
	var list []int32
	held := j.holding(inside)
	for v := range j.part.Node {
		w := int32(v)
		if j.inclusion != nil {
			w = j.inclusion[v]
		}
		if held[w] {
			list = append(list, int32(v))
		}
	}
	if list == nil {
		return nil, j.Locate(fmt.Errorf("group %q has no vertex in the complex", name))
	}
	return list, nil
}
