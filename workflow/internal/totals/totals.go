// Package totals integrates formulas, and sums cochains, over groups of a mesh.
package totals

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/expr/syntax"
	"github.com/dvb/dvb/internal/measure"
	"github.com/dvb/dvb/workflow/internal/calculus"
	"github.com/dvb/dvb/workflow/internal/pipeline"
	"github.com/dvb/dvb/workflow/internal/results"
)

// Define splits EXPR or NAME=EXPR. With no name, the expression is its own.
func Define(setting string) results.Definition {
	name, text, named := strings.Cut(setting, "=")
	name = strings.TrimSpace(name)
	// The = may belong to a comparison, or to the name of a field in quotes.
	if !named || name == "" || strings.ContainsAny(name, `<>!"'`) || strings.HasPrefix(text, "=") {
		name, text = strings.TrimSpace(setting), setting
	}
	return results.Definition{Name: name, Text: text, Where: "the total " + syntax.Quote(name)}
}

// A Sum is a total, before it is put in words. Those over the parts of a mesh add up.
type Sum struct {
	// Group is the group that was asked for, or the one that stood in for none.
	Group string
	Dim   int
	Size  float64
	// Values has the entries of a value of the given Shape, by rows.
	Shape   []int
	Values  []complex128
	Complex bool
	// Accuracy estimates the error of the entries, if it is above the tolerance, and is otherwise 0.
	Accuracy float64
	// Range is that of a real scalar formula, or nil.
	Range *measure.Peaks
	// Reduction is sum, min or max for such a total, and empty for an integral. The Size of a sum counts its terms.
	Reduction string
	// Normal is the integral of the unit normal, and From and To are the ends of a curve. They
	// are given where geometry does not orient the group, and the total depends on that.
	Normal   *element.Point
	From, To []element.Point
	// Turn is nil unless the total is a holonomy, which does not add up.
	Turn *Turn
}

// wholeMesh names the group of all cells of the highest dimension.
const wholeMesh = "all"

// A request is one total in the making.
type request struct {
	ctx context.Context
	*calculus.Plan
	results.Definition
	groups []string
	// missed has the estimated errors of the last integrals, or zeros if they met the tolerance.
	missed []float64
	// region has the cells that count, and withGhosts also those that other parts of the mesh count.
	region, withGhosts *adjacency.Region
	sum                Sum
	// isPart tells that the mesh is one part of several, and turned that its orientation overrules some cells.
	isPart, turned bool
}

// Measure returns the total of an expression over the union of some groups, in a plan.
// With no group it takes the whole mesh or, for what lives on facets, its boundary.
func Measure(ctx context.Context, p *calculus.Plan, d results.Definition, groups ...string) (*Sum, error) {
	r := &request{ctx: ctx, Plan: p, Definition: d, groups: groups}
	if err := r.measure(); err != nil {
		return nil, err
	}
	return &r.sum, nil
}

func (r *request) measure() (err error) {
	if r.isHolonomy() {
		r.sum.Turn, err = r.ofHolonomy()
		return err
	}
	if how, inner := reduction(r.Definition); how != "" {
		return r.ofReduction(how, inner)
	}
	cochain, err := r.WithTotal(r.Definition, r.groups...)
	switch {
	case r.needsArrays(cochain, err):
		return r.ofArrays(err)
	case err != nil:
		return err
	case cochain == nil:
		return r.ofFormula()
	}
	r.Plan = cochain
	return r.ofCochain(cochain.Results[len(cochain.Results)-1])
}

// fail puts the file and the total before an error.
func (r *request) fail(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %s: %w", r.Path, r.Where, err)
}

// choose finds the region for something that lives on cells of the given dimension, or with −1 on any.
func (r *request) choose(dim int) (err error) {
	names := r.groups
	onBoundary := len(names) == 0 && r.Mesh != nil && dim >= 0 && dim == r.Mesh.Dimension()-1
	if onBoundary {
		names = []string{pipeline.Boundary}
	}
	r.sum.Group = strings.Join(names, " + ")
	m, err := r.WithBoundary(r.Mesh, names...)
	if onBoundary && m == r.Mesh {
		skin := adjacency.Top(m).Skin()
		r.region = skin.Outer
		r.Tell(skin.Notes...)
	} else if err == nil {
		r.region, err = pipeline.Region(m, dim, names...)
	}
	if err != nil {
		return r.Locate(err)
	}
	if r.sum.Group == "" {
		r.sum.Group = wholeMesh
	}
	r.sum.Dim = r.region.Dim
	if len(r.region.Cells) == 0 && !r.isPart {
		r.Tell("the mesh has no " + r.sum.Group + ", so totals over it are 0")
	}
	r.withGhosts, r.region = r.region, r.region.Owned()
	type doubtsOf struct {
		group      string
		dim, cells int
	}
	doubts, err := pipeline.Keep(&r.Frame, r.Mesh, doubtsOf{r.sum.Group, r.sum.Dim, len(r.region.Cells)},
		func() ([]string, error) { return r.withGhosts.Doubts(), nil })
	r.Tell(doubts...)
	return err
}

// orient orients the region, and finds what shows the user an orientation that was chosen.
func (r *request) orient() error {
	how, notes := r.Orient(r.withGhosts)
	r.region, r.turned = r.withGhosts.Owned(), how.Chosen && how.Turned > 0
	for _, note := range notes {
		r.Tell(r.sum.Group + ": " + note)
	}
	if !how.Chosen {
		return nil
	}
	ends := r.region.Chain()
	if len(ends.Cells) == 0 {
		return nil
	}
	for i := 0; ends.Dim == 0 && i < len(ends.Cells); i++ {
		m := ends.Mesh
		end := element.Point(m.Points[3*int(m.Cell(int(ends.Cells[i]))[0]):])
		if ends.Signs[i] < 0 {
			r.sum.From = append(r.sum.From, end)
		} else {
			r.sum.To = append(r.sum.To, end)
		}
	}
	if r.region.Dim+1 != r.region.Space {
		return nil
	}
	_, normal, err := r.integrate(r.region, geometric(symbolic.Normal))
	if err == nil {
		r.sum.Normal = new(element.Point(normal))
	}
	return err
}

// geometric returns the three components of a geometric variable.
func geometric(name string) (nodes []*symbolic.Node) {
	for d := range 3 {
		nodes = append(nodes, symbolic.Var(symbolic.Variable{Field: name, Index: d}))
	}
	return nodes
}

func (r *request) integrate(region *adjacency.Region, nodes []*symbolic.Node) (float64, []float64, error) {
	for _, f := range slices.Concat(region.Mesh.PointFields, region.Mesh.CellFields) {
		isRead := func(v symbolic.Variable) bool { return v.Field == f.Name }
		if f.Nodal && region.Dim > 0 && measure.Reads(nodes, isRead) {
			r.Tell(fmt.Sprintf("%q holds nodal forces, or other shares of a total, which are summed and not "+
				"integrated: take sum(%s)", f.Name, f.Name))
		}
	}
	sums, err := measure.Integrate(r.ctx, region, nodes, measure.Options{Tolerance: r.Tolerance()})
	if err != nil {
		return 0, nil, r.fail(err)
	}
	if sums.Missed != "" {
		r.Tell(fmt.Sprintf("%s %s", r.Where, sums.Missed))
	}
	if _, r.missed = sums.Errors(); sums.Accuracy <= r.Tolerance() {
		clear(r.missed)
	}
	size, values := sums.Total()
	return size, values, nil
}

// ofFormula integrates a formula against length, area or volume.
func (r *request) ofFormula() error {
	f, err := r.Spec.Parse(r.Definition)
	if err != nil {
		return err
	}
	nodes := f.Nodes()
	if err := r.chooseFor(nodes); err != nil {
		return err
	}
	region, nodes, stretch := r.throughMap(nodes)
	if region.Dim > 0 || measure.Reads(f.Nodes(), measure.IsOriented) {
		stretch = symbolic.Mul(stretch, r.Girth())
	}
	weighted := []*symbolic.Node{stretch}
	for _, n := range nodes {
		weighted = append(weighted, symbolic.Mul(n, stretch))
	}
	_, values, err := r.integrate(region, weighted)
	if err != nil {
		return err
	}
	r.sum.Size, r.sum.Values = values[0], joined(values[1:], f.Complex)
	r.sum.Shape, r.sum.Complex, r.sum.Accuracy = f.Shape, f.Complex, slices.Max(r.missed[1:])
	if len(nodes) > 1 || len(f.Shape) > 0 {
		return nil
	}
	return r.findPeaks(region, nodes[0])
}

// chooseFor finds the region for some expressions, and orients it if they need that.
func (r *request) chooseFor(nodes []*symbolic.Node) error {
	dim := -1
	r.TellMissedJumps(r.Name, symbolic.Variables(nodes...))
	r.tellOfIndices(symbolic.Variables(nodes...))
	oriented := measure.Reads(nodes, measure.IsOriented)
	if oriented && r.Mesh != nil {
		dim = min(adjacency.Space(r.Mesh)-1, r.Mesh.Dimension())
	}
	if err := r.choose(dim); err != nil {
		return err
	}
	if oriented {
		return r.orient()
	}
	return nil
}

// joined makes complex numbers of real parts that are followed, if isComplex, by imaginary ones.
func joined(parts []float64, isComplex bool) (values []complex128) {
	if !isComplex {
		parts = slices.Concat(parts, make([]float64, len(parts)))
	}
	n := len(parts) / 2
	for i := range n {
		values = append(values, complex(parts[i], parts[n+i]))
	}
	return values
}
