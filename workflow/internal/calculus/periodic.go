package calculus

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/internal/linalg/forest"
)

// ownPairs is the value of Periodic that glues by the pairs in the file.
const ownPairs = "file"

// PeriodicAxes returns the axes that a value of Periodic names. There are none in "" and in "file".
func PeriodicAxes(periodic string) (axes []int, err error) {
	if periodic == "" || periodic == ownPairs {
		return nil, nil
	}
	for name := range strings.SplitSeq(periodic, ",") {
		axis := slices.Index([]string{"x", "y", "z"}, strings.ToLower(strings.TrimSpace(name)))
		if axis < 0 || slices.Contains(axes, axis) {
			return nil, fmt.Errorf("Options.Periodic %q is neither file nor a list of axes, such as x,y", periodic)
		}
		axes = append(axes, axis)
	}
	return axes, nil
}

// links returns the sides of m that the plan glues.
func (p *Plan) links(m *mesh.Mesh) ([]mesh.Link, error) {
	axes, err := PeriodicAxes(p.Periodic)
	switch {
	case err != nil:
		return nil, err
	case p.Archive != nil:
		return p.Archive.Glued, nil
	case axes != nil:
		return discretize.OppositeSides(m, axes...)
	case p.Periodic == "":
		return nil, nil
	case len(m.Periodic) == 0:
		return nil, errors.New("the file pairs no periodic points; Options.Periodic x,y glues opposite sides instead")
	}
	return m.Periodic, nil
}

// triangulate makes the whole complex from m, and orients it.
func (b *Base) triangulate(m *mesh.Mesh) error {
	links, err := b.links(m)
	if err != nil {
		return err
	}
	if links == nil {
		b.whole, err = discretize.Triangulate(m)
	} else {
		b.whole, err = discretize.TriangulatePeriodic(m, links)
	}
	if err != nil {
		return err
	}
	b.orient(b.whole, m, nil)
	return nil
}

// WithBoundary returns m with the groups that it implies among the names. Sides that the plan glues are no boundary.
func (p *Plan) WithBoundary(m *mesh.Mesh, names ...string) (*mesh.Mesh, error) {
	bounded, notes := adjacency.WithGroups(m, names...)
	p.Tell(notes...)
	if bounded == m || p.Periodic == "" && (p.Archive == nil || p.Archive.Glued == nil) {
		return bounded, nil
	}
	links, err := p.links(p.Unmapped(m))
	if err != nil {
		return nil, err
	}
	class := make([]int32, m.NumPoints())
	for point := range class {
		class[point] = int32(point)
	}
	for _, link := range links {
		for pair := range slices.Chunk(link.Pairs, 2) {
			class[forest.Root(class, pair[0])] = forest.Root(class, pair[1])
		}
	}
	// Two facets are glued if they have the same corners in the quotient.
	key := func(c int32) string {
		corners := slices.Clone(bounded.Cell(int(c)))
		if kind := bounded.Types[c]; kind.Order() > 1 {
			corners = corners[:kind.Linear().NumNodes()]
		}
		for i, point := range corners {
			corners[i] = forest.Root(class, point)
		}
		slices.Sort(corners)
		return fmt.Sprint(corners)
	}
	group, count := &bounded.Groups[len(bounded.Groups)-1], map[string]int{}
	for _, c := range group.Cells {
		count[key(c)]++
	}
	group.Cells = slices.DeleteFunc(group.Cells, func(c int32) bool { return count[key(c)] > 1 })
	return bounded, nil
}

// isPeriodic reports whether the complex is glued.
func (b *Base) isPeriodic() bool { return b.whole.Cover() != b.whole }

// holding tells for each vertex of the whole complex whether any of its points is marked.
func (b *Base) holding(marked []bool) []bool {
	held, images := make([]bool, b.whole.Complex.Len(0)), b.whole.Images(0)
	for v, p := range b.whole.Cover().Node {
		if images != nil {
			v = int(images[v])
		}
		held[v] = held[v] || marked[p]
	}
	return held
}

// unglued returns cochains for a picture of the unglued mesh, in the gauge in which the connection was given. After
// a restriction or another gauge they are not the discretizer's, and stay: each copy of a vertex shows the same value.
func (c *Calculus[T]) unglued(cochains []exporters.Named[T]) []exporters.Named[T] {
	cochains = slices.Clone(cochains)
	for i, named := range cochains {
		if lifted, err := c.discretizer.Unglue(named.Cochain); err == nil {
			cochains[i].Cochain = lifted
		}
	}
	return cochains
}
