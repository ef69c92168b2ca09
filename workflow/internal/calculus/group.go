package calculus

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/edit"
	"github.com/dvb/dvb/workflow/internal/pipeline"
)

// Restrict makes a region the plan's group, under a name for messages.
func (p *Plan) Restrict(name string, r *adjacency.Region) {
	p.Groups = nil
	if r.Dim == p.Mesh.Dimension() && len(r.Cells) == len(adjacency.OfDimension(p.Mesh, nil, r.Dim)) {
		return
	}
	m := *r.Mesh
	m.Groups = slices.DeleteFunc(slices.Clone(m.Groups), func(g mesh.Group) bool { return g.Name == name })
	m.Groups = append(m.Groups, mesh.Group{Name: name, Dimension: r.Dim, Cells: slices.Sorted(slices.Values(r.Cells))})
	p.Mesh, p.Groups = &m, []string{name}
}

// makePart makes the oriented complex of the groups' cells from the whole one. With no cells it is the whole.
func (b *Base) makePart(cells []int32) (err error) {
	b.part = b.whole
	if cells == nil {
		return b.cutIntoSheets()
	}
	source := b.whole.Mesh
	m, points := edit.Subset(source, cells)
	if b.part, b.inclusion, err = b.whole.Part(m, points); err != nil {
		return fmt.Errorf("group %q: %w", strings.Join(b.Groups, " or "), err)
	}
	b.orient(b.part, source, cells)
	return b.cutIntoSheets()
}

// GroupVertices returns, in increasing order, the vertices of the triangulation that lie in the named group.
func (b *Base) GroupVertices(name string) ([]int32, error) {
	m, err := b.WithBoundary(b.whole.Mesh, name)
	if err != nil {
		return nil, b.Locate(err)
	}
	cells, points, err := pipeline.Members(m, name)
	if err != nil {
		return nil, b.Locate(err)
	}
	inside := make([]bool, m.NumPoints())
	for _, c := range cells {
		points = append(points, m.Cell(int(c))...)
	}
	for _, p := range points {
		inside[p] = true
	}
	var list []int32
	held := b.holding(inside)
	for v := range b.part.Node {
		w := int32(v)
		if b.inclusion != nil {
			w = b.inclusion[v]
		}
		if held[w] {
			list = append(list, int32(v))
		}
	}
	if list == nil {
		return nil, b.Locate(fmt.Errorf("group %q has no vertex in the complex", name))
	}
	return list, nil
}
