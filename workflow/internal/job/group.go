package job

import (
	"errors"
	"fmt"
	"slices"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/spell"
)

// members returns the cells and points of the named group. Groups of one name count together. m may be nil.
func members(m *mesh.Mesh, name string) (cells, points []int32, err error) {
	var names []string
	for i := 0; m != nil && i < len(m.Groups); i++ {
		g := m.Groups[i]
		if names = append(names, g.Name); g.Name == name {
			cells, points = append(cells, g.Cells...), append(points, g.Points...)
		}
	}
	if !slices.Contains(names, name) {
		return nil, nil, spell.Unknown("group", name, names)
	}
	slices.Sort(cells)
	return slices.Compact(cells), points, nil
}

// ErrEmptyGroup matches the error for a chosen group that has no cells.
var ErrEmptyGroup = errors.New("has no cells")

// selectGroup returns the mesh of a group's cells, and the place in m of each of its points.
func selectGroup(m *mesh.Mesh, name string) (*mesh.Mesh, []int32, error) {
	cells, _, err := members(m, name)
	if err != nil {
		return nil, nil, err
	}
	if len(cells) == 0 {
		return nil, nil, fmt.Errorf("group %q %w", name, ErrEmptyGroup)
	}
	part, points := submesh.Cells(m, cells, false)
	return part, points, nil
}

// vertices returns the vertex of each point of the mesh of t, or −1.
func vertices(t *discretize.Triangulation) []int32 {
	vertex := slices.Repeat([]int32{-1}, t.Mesh.NumPoints())
	for v, p := range t.Node {
		vertex[p] = int32(v)
	}
	return vertex
}

func (j *Job) chooseGroup() error {
	if j.part = j.whole; j.Group == "" {
		return nil
	}
	m, points, err := selectGroup(j.whole.Mesh, j.Group)
	if err != nil {
		return err
	}
	if j.part, err = discretize.Triangulate(m); err != nil {
		return err
	}
	vertex := vertices(j.whole)
	for v, p := range j.part.Node {
		w := vertex[points[p]]
		if w < 0 {
			return fmt.Errorf("group %q holds %s, which lies in no cell of the complex", j.Group, j.part.Describe(0, v))
		}
		j.inclusion = append(j.inclusion, w)
		copy(j.part.Points[3*v:], j.whole.Points[3*int(w):][:3])
	}
	return nil
}

// GroupVertices returns, in increasing order, the vertices of the job's triangulation that lie in the named group.
func (j *Job) GroupVertices(name string) ([]int32, error) {
	m := j.whole.Mesh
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
	for v := range j.part.Node {
		w := int32(v)
		if j.inclusion != nil {
			w = j.inclusion[v]
		}
		if inside[j.whole.Node[w]] {
			list = append(list, int32(v))
		}
	}
	if list == nil {
		return nil, j.Locate(fmt.Errorf("group %q has no vertex in the complex", name))
	}
	return list, nil
}
