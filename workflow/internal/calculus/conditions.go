package calculus

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/surface"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/expr/smooth"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/smoothconn"
	"github.com/dvb/dvb/workflow/internal/pipeline"
	"github.com/dvb/dvb/workflow/internal/results"
)

// This file turns the formulas of a boundary-value problem into values at the vertices.

// Section parses a formula as a section, which counts toward the rank of a trivial bundle and makes it complex if
// it is. An empty text and the number 0 give nil.
func (p *Plan) Section(d results.Definition) (*smoothconn.Form, error) {
	if d.Text == "" {
		return nil, nil
	}
	shape, entries, err := p.Spec.Scope.ParseArray(d.Text)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", d.Where, err)
	}
	if len(shape) > 1 {
		return nil, fmt.Errorf("%s: expected a number or a vector, but the extents are %v", d.Where, shape)
	}
	if value, ok := entries[0].Constant(); ok && value == 0 && len(shape) == 0 {
		return nil, nil
	}
	f, err := smoothconn.NewForm("the "+d.Name, smoothconn.Vector, smoothconn.Terms{"value": entries})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", d.Where, err)
	}
	err = p.Spec.AddImplicit(d.Where, []results.Form{{Name: "(" + d.Name + ")", Form: f}})
	if err == nil && p.IsSmooth() && f.Size() != p.Spec.Connection.Size() {
		err = fmt.Errorf("%s: it has %d components, but the other formulas have %d",
			d.Where, f.Size(), p.Spec.Connection.Size())
	}
	p.settle()
	return f, err
}

// A Subcomplex lists simplices of the triangulation, by dimension.
type Subcomplex [][]int32

// An indicator is a group that a formula reads through inside.
type indicator struct {
	// field is what the formula reads, and dim the highest dimension of the group's cells.
	field   string
	dim     int
	members Subcomplex
}

// indicators finds the groups that a section reads.
func (b *Base) indicators(f *smoothconn.Form) (list []indicator, err error) {
	for _, v := range smooth.Fields(smooth.Open(f)) {
		quoted, ok := strings.CutPrefix(v.Field, "inside(")
		name, bad := strconv.Unquote(strings.TrimSuffix(quoted, ")"))
		if !ok || bad != nil || v.Maker == nil {
			continue
		}
		g := indicator{field: v.Field}
		m, err := b.WithBoundary(b.whole.Mesh, name)
		if err != nil {
			return nil, b.Locate(err)
		}
		cells, _, _ := pipeline.Members(m, name)
		for _, c := range cells {
			g.dim = max(g.dim, m.Types[c].Dimension())
		}
		if g.members, err = b.GroupSimplices(name); err != nil {
			return nil, err
		}
		g.members = b.Closure(g.members)
		list = append(list, g)
	}
	return list, nil
}

// Closure returns the simplices of some subcomplexes with their faces, each once and in increasing order.
func (b *Base) Closure(parts ...Subcomplex) Subcomplex {
	x := b.Triangulation.Complex
	closed := make(Subcomplex, x.Dim()+1)
	var faces []int32
	for k := x.Dim(); k >= 0; k-- {
		marked := make([]bool, x.Len(k))
		for _, part := range parts {
			faces = append(faces, part[k]...)
		}
		for _, i := range faces {
			marked[i] = true
		}
		for i, is := range marked {
			if is {
				closed[k] = append(closed[k], int32(i))
			}
		}
		if k > 0 {
			faces = submesh.Rows(x.Facets(k), k+1, closed[k])
		}
	}
	return closed
}

func has(sorted []int32, i int32) bool {
	_, found := slices.BinarySearch(sorted, i)
	return found
}

// on returns inside(group) on each listed k-simplex. A group of a lower dimension holds none of them.
func (g indicator) on(k int, simplices []int32) mesh.Field {
	f := mesh.Field{Name: g.field, Components: 1, Values: make([]float64, len(simplices))}
	for i, s := range simplices {
		if g.dim >= k && has(g.members[k], s) {
			f.Values[i] = 1
		}
	}
	return f
}

// addAtCorners adds a section at the corners of the listed k-simplices, each times its simplex's weight.
func (c *Calculus[T]) addAtCorners(
	ctx context.Context, sum []T, f *smoothconn.Form, k int, simplices []int32, weight func(s int32) float64,
	given []mesh.Field,
) error {
	inclusion, own := simplices, c.discretizer.Bundle().Complex()
	if own != c.part.Complex {
		into, err := c.inclusionIn(own)
		if err != nil {
			return err
		}
		inclusion = submesh.Rows(into.Images(k), 1, simplices)
	}
	values, err := c.discretizer.AtCorners(ctx, f, k, inclusion, given...)
	if err != nil {
		return c.Locate(err)
	}
	r := c.Bundle.Rank()
	for i, s := range simplices {
		for j, v := range c.part.Complex.Simplex(k, int(s)) {
			linalg.AddScaled(sum[int(v)*r:][:r], weight(s), values[(i*(k+1)+j)*r:])
		}
	}
	return nil
}

// inFrames returns the section with the given values before the gauge, as one of the metric's bundle.
func (c *Calculus[T]) inFrames(m Metric[T], values []T) (*bundle.Vector[T], error) {
	s, err := c.gauged(bundle.NewVector(c.ungauged, 0, values))
	if err == nil {
		s, err = m.Into(s)
	}
	if err != nil {
		return nil, err
	}
	return bundle.NewVector(m.Unitary, 0, s.Values())
}

func (c *Calculus[T]) zeros() []T { return make([]T, c.part.Complex.Len(0)*c.Bundle.Rank()) }

// FixedValues returns a section at the fixed vertices, and 0 elsewhere. f may be nil.
func (c *Calculus[T]) FixedValues(
	ctx context.Context, m Metric[T], f *smoothconn.Form, fixed Subcomplex,
) (*bundle.Vector[T], error) {
	if f == nil {
		return nil, nil
	}
	groups, err := c.indicators(f)
	if err != nil {
		return nil, err
	}
	var given []mesh.Field
	for _, g := range groups {
		given = append(given, g.on(0, fixed[0]))
	}
	values := c.zeros()
	if err := c.addAtCorners(ctx, values, f, 0, fixed[0], func(int32) float64 { return 1 }, given); err != nil {
		return nil, err
	}
	return c.inFrames(m, values)
}

// Tangents returns the direction field that follows the fixed edges.
func (c *Calculus[T]) Tangents(m Metric[T], fixed Subcomplex) (*bundle.Vector[T], error) {
	switch {
	case c.Symmetry() == 0 || len(fixed) != 3:
		return nil, errors.New("the value tangent needs the levi-civita connection of a surface")
	case len(fixed[1]) == 0 || len(fixed[2]) > 0:
		return nil, errors.New("the value tangent needs curves to follow: name the boundary, or groups of edges, " +
			"with Options.Fixed")
	}
	tangent := c.built.Power.Tangent
	into, err := c.inclusionIn(tangent.Complex())
	if err != nil {
		return nil, err
	}
	_, frames := tangent.Frames()
	frames = submesh.Rows(frames, 6, into.Images(0))
	values, err := surface.Along(c.Triangulation.Surface(), frames, c.Symmetry(), fixed[1])
	if err != nil {
		return nil, err
	}
	return c.inFrames(m, linalg.Promote[T](values))
}

// Loads returns the integrals against each hat function of a source in the cells, and of a load. That acts on the
// boundary facets that are not fixed, and on the lower groups that it names. Either may be nil.
func (c *Calculus[T]) Loads(
	ctx context.Context, m Metric[T], source, load *smoothconn.Form, fixed Subcomplex,
) (*bundle.Vector[T], error) {
	sum, n := c.zeros(), c.part.Complex.Dim()
	if source != nil {
		if err := c.addSource(ctx, sum, m, source); err != nil {
			return nil, err
		}
	}
	if load == nil {
		return c.inFrames(m, sum)
	}
	groups, err := c.indicators(load)
	if err != nil {
		return nil, err
	}
	l := loading[T]{Calculus: c, metric: m, form: load, sum: sum}
	rim := slices.Sorted(slices.Values(c.boundaryFacets()))
	free := slices.DeleteFunc(slices.Clone(rim), func(s int32) bool { return has(fixed[n-1], s) })
	if err := l.add(ctx, n-1, free, 1, groups); err != nil {
		return nil, err
	}
	acts := len(free) > 0
	for k := range n {
		// On a group within the mesh, the load is what the formula gains by the groups of that dimension.
		var members []int32
		others := slices.Clone(groups)
		for i, g := range groups {
			if g.dim == k {
				members, others[i].dim = append(members, g.members[k]...), -1
			}
		}
		slices.Sort(members)
		members = slices.DeleteFunc(slices.Compact(members), func(s int32) bool { return k == n-1 && has(rim, s) })
		if err := errors.Join(l.add(ctx, k, members, 1, groups), l.add(ctx, k, members, -1, others)); err != nil {
			return nil, err
		}
		acts = acts || len(members) > 0
	}
	if !acts {
		c.Tell("the load acts nowhere: there is no free boundary, and it names no group of points or edges within")
	}
	return c.inFrames(m, sum)
}

func (c *Calculus[T]) addSource(ctx context.Context, sum []T, m Metric[T], source *smoothconn.Form) error {
	n := c.part.Complex.Dim()
	groups, err := c.indicators(source)
	if err != nil {
		return err
	}
	cells := make([]int32, c.part.Complex.Len(n))
	for i := range cells {
		cells[i] = int32(i)
	}
	for _, g := range groups {
		if g.dim < n {
			c.Tell(fmt.Sprintf("%s is 0 in every cell, so the source has no such part; "+
				"Options.Load acts on facets, edges and points", g.field))
		}
	}
	return loading[T]{Calculus: c, metric: m, form: source, sum: sum}.add(ctx, n, cells, 1, groups)
}

// A loading adds the integrals of one section to a sum.
type loading[T bundle.Number] struct {
	*Calculus[T]
	metric Metric[T]
	form   *smoothconn.Form
	sum    []T
}

// add adds sign times the integrals over the listed k-simplices, which are in increasing order.
func (l loading[T]) add(ctx context.Context, k int, simplices []int32, sign float64, groups []indicator) error {
	if len(simplices) == 0 {
		return nil
	}
	var given []mesh.Field
	for _, g := range groups {
		given = append(given, g.on(k, simplices))
	}
	isNormal := func(v symbolic.Variable) bool { return v.Field == symbolic.Normal }
	if k < l.part.Complex.Dim() && slices.ContainsFunc(smooth.Fields(smooth.Open(l.form)), isNormal) {
		given = append(given, l.outwardNormals(k, simplices))
	}
	sizes := l.metric.Sizes(k)
	weight := func(s int32) float64 { return sign * sizes[s] / float64(k+1) }
	return l.addAtCorners(ctx, l.sum, l.form, k, simplices, weight, given)
}

// outwardNormals returns the unit normal of each listed k-simplex that is a facet on the boundary, and 0 for others.
func (b *Base) outwardNormals(k int, simplices []int32) mesh.Field {
	t, n := b.Triangulation, b.Triangulation.Complex.Dim()
	f := mesh.Field{Name: symbolic.Normal, Components: 3, Values: make([]float64, 3*len(simplices))}
	if k != n-1 {
		return f
	}
	rim := slices.Sorted(slices.Values(b.boundaryFacets()))
	for at, facet := range t.Complex.Facets(n) {
		i, listed := slices.BinarySearch(simplices, facet)
		if !listed || !has(rim, facet) {
			continue
		}
		// The normal points against the gradient of the hat function of the corner that the facet omits.
		corners, tip := t.Corners(n, at/(n+1)), at%(n+1)
		var tangents [3]vec.Point
		for j := range n {
			tangents[j] = vec.Sub(corners[(tip+j)%(n+1)], corners[(tip+n)%(n+1)])
		}
		normal := vec.Scale(-1, vec.Unit(vec.Duals(n, &tangents)[0]))
		copy(f.Values[3*i:], normal[:])
	}
	return f
}
