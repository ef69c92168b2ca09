package pipeline

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/edit"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/formats/mesh/locate"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/measure"
	"github.com/dvb/dvb/workflow/internal/casefile"
)

// selectGroups adds the case's groups. A cut is no part of the body, so it is made only where it is asked for.
func selectGroups(ctx context.Context, f *Frame) (*mesh.Mesh, error) {
	// Cuts come last, so that the others cannot take their points.
	m, err := f.withSelections(ctx, func(s casefile.Selection) bool { return !s.IsCut() })
	if err != nil {
		return nil, err
	}
	return f.With(m).withSelections(ctx, func(s casefile.Selection) bool {
		return s.IsCut() && slices.Contains(f.Groups, s.Name)
	})
}

// selectCuts adds every cut to an output of the whole mesh.
func selectCuts(ctx context.Context, f *Frame) (*mesh.Mesh, error) {
	return f.withSelections(ctx, func(s casefile.Selection) bool { return s.IsCut() && len(f.Groups) == 0 })
}

// forgetHosts leaves the cells of a cut with only their own fields, as a file has them.
func forgetHosts(_ context.Context, f *Frame) (*mesh.Mesh, error) {
	if f.Mesh.Hosts == nil {
		return f.Mesh, nil
	}
	m := *f.Mesh
	m.Hosts = nil
	return &m, nil
}

func (f *Frame) withSelections(ctx context.Context, isWanted func(casefile.Selection) bool) (*mesh.Mesh, error) {
	list, err := f.Case.Selections()
	m := f.Mesh
	for i := 0; i < len(list) && err == nil; i++ {
		if isWanted(list[i]) {
			m, err = f.With(m).withSelection(ctx, list[i])
		}
	}
	return m, err
}

func (f *Frame) withSelection(ctx context.Context, s casefile.Selection) (m *mesh.Mesh, err error) {
	if slices.ContainsFunc(f.Mesh.Groups, func(g mesh.Group) bool { return g.Name == s.Name }) {
		return nil, fmt.Errorf("%s: the mesh has a group %q already; choose another name", s.Where, s.Name)
	}
	var condition *symbolic.Node
	if s.Kind != casefile.OfLine {
		if condition, err = f.condition(s); err != nil {
			return nil, err
		}
	}
	switch s.Kind {
	case casefile.OfCells:
		m, err = selectCells(ctx, f.Mesh, s.Name, condition)
	case casefile.OfFacets:
		m, err = f.selectFacets(ctx, s.Name, condition)
	case casefile.OfPoints:
		m, err = selectPoints(ctx, f.Mesh, s.Name, condition)
	case casefile.OfCut:
		m, err = cut(ctx, f.Mesh, s.Name, condition)
	case casefile.OfLine:
		m, err = f.segment(s)
	}
	if err != nil {
		return nil, f.Locate(fmt.Errorf("%s: %w", s.Where, err))
	}
	if g := m.Groups[len(m.Groups)-1]; len(g.Cells)+len(g.Points) == 0 && !f.IsPart {
		bounds := element.BoundsOf(m.Points)
		m = submesh.Noted(m, fmt.Sprintf("the group %q is empty; the mesh reaches from %.6g to %.6g",
			s.Name, bounds.Low, bounds.High))
	}
	return m, nil
}

// condition parses the formula of a selection.
func (f *Frame) condition(s casefile.Selection) (*symbolic.Node, error) {
	names, err := f.Case.Names(f.Mesh, f.Time)
	if err != nil {
		return nil, err
	}
	formula, err := names.Parse(s.Definition)
	switch {
	case err != nil:
		return nil, err
	case len(formula.Shape) > 0 || formula.Complex:
		return nil, fmt.Errorf("%s: expected a condition, or a real number", s.Where)
	case s.Kind == casefile.OfCut && s.IsComparison():
		return nil, fmt.Errorf("%s: a cut lies where its formula is 0, so write x - 1 and not x == 1 or x > 1", s.Where)
	}
	return formula.Nodes()[0], nil
}

// holds reports whether the value of a condition is true. NaN is not.
func holds(value float64) bool { return value != 0 && !math.IsNaN(value) }

func withGroup(m *mesh.Mesh, g mesh.Group) *mesh.Mesh {
	out := *m
	out.Groups = append(slices.Clip(m.Groups), g)
	return &out
}

// selectCells takes the cells of the highest dimension at whose centre a condition holds.
func selectCells(ctx context.Context, m *mesh.Mesh, name string, condition *symbolic.Node) (*mesh.Mesh, error) {
	g := mesh.Group{Name: name, Dimension: max(m.Dimension(), 0)}
	cells := adjacency.OfDimension(m, nil, g.Dimension)
	values, err := measure.AtCentres(ctx, m, []*symbolic.Node{condition}, cells)
	if err != nil {
		return nil, err
	}
	for i, c := range cells {
		if holds(values[i]) {
			g.Cells = append(g.Cells, c)
		}
	}
	return withGroup(m, g), nil
}

// atNodes returns an expression at every point. One that jumps there has its mean over the cells around.
func atNodes(ctx context.Context, m *mesh.Mesh, node *symbolic.Node) ([]float64, error) {
	nodes := []*symbolic.Node{node}
	if measure.OnlyPoints(m, nodes) {
		return measure.AtPoints(ctx, m, nodes)
	}
	points := make([]element.Point, m.NumPoints())
	for p := range points {
		points[p] = element.Point(m.Points[3*p:])
	}
	values, _, err := measure.At(ctx, m, nodes, locate.New(m, nil), points, 0)
	return values, err
}

func selectPoints(ctx context.Context, m *mesh.Mesh, name string, condition *symbolic.Node) (*mesh.Mesh, error) {
	values, err := atNodes(ctx, m, condition)
	g := mesh.Group{Name: name}
	for p, value := range values {
		if holds(value) {
			g.Points = append(g.Points, int32(p))
		}
	}
	return withGroup(m, g), err
}

// selectFacets takes the facets of the boundary at all of whose nodes a condition holds.
// One that reads the normal, or the cell behind, must hold all over the facet.
func (f *Frame) selectFacets(ctx context.Context, name string, condition *symbolic.Node) (*mesh.Mesh, error) {
	m, nodes := f.Mesh, []*symbolic.Node{condition}
	if m.Dimension() < 1 {
		return nil, errors.New("the mesh has no facets")
	}
	if f.IsPart && f.Converts {
		return nil, errors.New("the boundary of a part includes its cuts, so it cannot be converted from parts")
	}
	skin := adjacency.Top(m).Skin()
	outer := skin.Outer
	var isChosen func(i int) bool
	if measure.OnlyPoints(m, nodes) {
		values, err := measure.AtPoints(ctx, m, nodes)
		if err != nil {
			return nil, err
		}
		fails := func(p int32) bool { return !holds(values[p]) }
		isChosen = func(i int) bool { return !slices.ContainsFunc(outer.Mesh.Cell(int(outer.Cells[i])), fails) }
	} else {
		outer.Orient()
		ranges, _, err := measure.Extremes(ctx, outer, symbolic.Call("abs", condition))
		if err != nil {
			return nil, err
		}
		isChosen = func(i int) bool { return 0 < ranges[i].Min && ranges[i].Min <= ranges[i].Max }
	}
	g, grown := mesh.Group{Name: name, Dimension: outer.Dim}, submesh.Grow(m, len(outer.Cells))
	for i, c := range outer.Cells {
		if !isChosen(i) {
			continue
		}
		if int(c) >= m.NumCells() {
			c = grown.Add(outer.Mesh.Types[c], outer.Mesh.Cell(int(c)), skin.Behind[i].Cell)
		}
		g.Cells = append(g.Cells, c)
	}
	slices.Sort(g.Cells)
	g.Cells = slices.Compact(g.Cells)
	return withGroup(grown.Finish(), g), nil
}

func cut(ctx context.Context, m *mesh.Mesh, name string, level *symbolic.Node) (*mesh.Mesh, error) {
	values, err := atNodes(ctx, m, level)
	if err != nil {
		return nil, err
	}
	return edit.Cut(m, name, values)
}

func (f *Frame) segment(s casefile.Selection) (*mesh.Mesh, error) {
	m, err := edit.Segment(f.Mesh, s.Name, s.From, s.To)
	if err != nil || f.IsPart {
		return m, err
	}
	inside := 0.0
	for _, c := range m.Groups[len(m.Groups)-1].Cells {
		inside += vec.Norm(element.Size(m, int(c)))
	}
	if length := vec.Distance(s.From, s.To); inside > 0 && inside < length*(1-1e-6) {
		m = submesh.Noted(m, fmt.Sprintf("only %.6g of the %.6g of the line %s lies in the mesh",
			inside, length, strings.TrimSpace(s.Text)))
	}
	return m, nil
}
