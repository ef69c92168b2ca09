// Package probe evaluates formulas at points, along lines and at the nodes of groups.
package probe

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/formats/mesh/locate"
	"github.com/dvb/dvb/internal/codec/stage"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/codec/vtkcell"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/measure"
	"github.com/dvb/dvb/workflow/internal/calculus"
	"github.com/dvb/dvb/workflow/internal/pipeline"
	"github.com/dvb/dvb/workflow/internal/results"
)

// reach is the share of a cell's diameter by which a point may miss it. The chords of a circle of sixteen
// sides miss it by that share of their length.
const reach = 0.05

// A Request is some formulas, and where to evaluate them. With no Points that is at the nodes of the groups.
type Request struct {
	Formulas []results.Definition
	Points   []element.Point
	// Distances has each point's distance along its line, or NaN if it is on none. It is nil with no lines.
	Distances []float64
}

// A Column is one formula's share of each row of values: its real parts, and then any imaginary ones.
type Column struct {
	Name    string
	Shape   []int
	Complex bool
	// Start is its place in a row, and Len the number of its real parts.
	Start, Len int
}

// A Step is the values at one time step.
type Step struct {
	Time    *float64
	Columns []Column
	// Nodes and IDs are the nodes of the groups, if the request has no points. IDs may be nil.
	Nodes []element.Point
	IDs   []int64
	measure.Probes
}

// A Table is the answer to a request.
type Table struct {
	Request
	Steps []Step
	// Inputs lists the files that were read.
	Inputs []string
}

// PointsOf returns the points of a step.
func (t *Table) PointsOf(s *Step) []element.Point {
	if t.Points != nil {
		return t.Points
	}
	return s.Nodes
}

// Value returns the real and the imaginary parts of a formula at point i. The latter are nil if it is real.
func (s *Step) Value(c *Column, i int) (re, im []float64) {
	row := s.Rows[i*(len(s.Rows)/len(s.Gaps))+c.Start:]
	if c.Complex {
		im = row[c.Len : 2*c.Len : 2*c.Len]
	}
	return row[:c.Len:c.Len], im
}

// Run answers a request at the chosen time step of a source, or at all.
func Run(ctx context.Context, src pipeline.Source, r Request, opt pipeline.Options) (*Table, error) {
	t := &Table{Request: r}
	var inputs stage.Paths
	err := pipeline.Each(ctx, src, opt, func(f *pipeline.Frame) error {
		readable, err := calculus.Readable(ctx, f, r.Formulas)
		if err != nil {
			return err
		}
		step, err := r.answer(ctx, readable, f.Groups)
		f.AddInputs(&inputs)
		t.Steps, t.Inputs = append(t.Steps, step), inputs.List
		return err
	})
	if err != nil {
		return nil, err
	}
	return t, t.review(src.Path, opt)
}

// parse returns the expressions of all the formulas, and where each formula lies among them.
func (r *Request) parse(f *pipeline.Frame) (nodes []*symbolic.Node, columns []Column, err error) {
	if f.Mesh == nil {
		return nil, nil, f.Locate(errors.New("this archive holds only a complex, and no mesh to probe"))
	}
	spec, err := f.Bind()
	if err != nil {
		return nil, nil, err
	}
	for _, d := range r.Formulas {
		formula, err := spec.Parse(d)
		if err != nil {
			return nil, nil, err
		}
		f.TellMissedJumps(d.Name, symbolic.Variables(formula.Nodes()...))
		if r.Points != nil {
			tellNodal(f, formula.Nodes())
		}
		columns = append(columns, Column{d.Name, formula.Shape, formula.Complex, len(nodes), len(formula.Entries)})
		nodes = append(nodes, formula.Nodes()...)
	}
	return nodes, columns, nil
}

// tellNodal warns of a field whose values mean nothing between the nodes.
func tellNodal(f *pipeline.Frame, nodes []*symbolic.Node) {
	for _, field := range f.Mesh.PointFields {
		if field.Nodal && measure.Reads(nodes, func(v symbolic.Variable) bool { return v.Field == field.Name }) {
			f.Tell(fmt.Sprintf("%q is each node's share of a total, and means nothing between the nodes; "+
				"Options.Groups alone probes nodes", field.Name))
		}
	}
}

// answer evaluates the formulas on a frame, within some groups or with none on the whole mesh.
func (r *Request) answer(ctx context.Context, f *pipeline.Frame, groups []string) (s Step, err error) {
	var nodes []*symbolic.Node
	if nodes, s.Columns, err = r.parse(f); err != nil {
		return s, err
	}
	m, notes := adjacency.WithGroups(f.Mesh, groups...)
	f.Tell(notes...)
	p := prober{ctx, f.With(m), nodes, groups}
	var found *measure.Probes
	if r.Points != nil {
		found, err = p.atPoints(r.Points)
	} else {
		found, err = p.atNodes(&s)
	}
	if err != nil {
		return s, f.Locate(err)
	}
	s.Time, s.Probes = f.Time, *found
	return s, nil
}

// A prober evaluates expressions on one frame.
type prober struct {
	ctx context.Context
	*pipeline.Frame
	nodes  []*symbolic.Node
	groups []string
}

// atNodes evaluates at the nodes of the groups, and lists those in s.
func (p *prober) atNodes(s *Step) (*measure.Probes, error) {
	m := p.Mesh
	points, err := pipeline.Nodes(m, p.groups...)
	if err != nil {
		return nil, err
	}
	for _, q := range points {
		s.Nodes = append(s.Nodes, element.Point(m.Points[3*int(q):]))
		if !p.IsPart {
			s.IDs = append(s.IDs, int64(q))
		}
	}
	if ids := vtkcell.GlobalIDs(m); ids != nil {
		s.IDs = submesh.Rows(ids, 1, points)
	}
	if !measure.OnlyPoints(m, p.nodes) {
		// A node of a set of nodes is seen from all the cells around it.
		if cells, _, _ := pipeline.Members(m, p.groups...); len(cells) == 0 {
			p.groups = nil
		}
		return p.search(s.Nodes, false)
	}
	rows, err := measure.AtPoints(p.ctx, m, p.nodes)
	return &measure.Probes{
		Rows: submesh.Rows(rows, len(p.nodes), points), Gaps: make([]float64, len(points)),
		Places: slices.Repeat([]int32{1}, len(points)),
	}, err
}

func (p *prober) atPoints(points []element.Point) (*measure.Probes, error) {
	if cells, _, err := pipeline.Members(p.Mesh, p.groups...); err == nil && len(p.groups) > 0 && len(cells) == 0 &&
		!p.IsPart {
		return nil, fmt.Errorf("group %q has no cells to look for points in; alone it gives its nodes",
			strings.Join(p.groups, " or "))
	}
	return p.search(points, true)
}

// search evaluates in the cells of the groups, or of the mesh. With onlyOwned, those of other parts do not count.
func (p *prober) search(points []element.Point, onlyOwned bool) (*measure.Probes, error) {
	m, oriented := p.Mesh, measure.Reads(p.nodes, measure.IsOriented)
	// The whole mesh needs no list of its cells.
	r := &adjacency.Region{Mesh: m, Dim: m.Dimension()}
	if len(p.groups) > 0 || oriented || p.IsPart {
		var err error
		if r, err = pipeline.Region(m, -1, p.groups...); err != nil {
			return nil, err
		}
	}
	if oriented && r.Dim == r.Space {
		return nil, errors.New("the normal needs a surface or a curve; Options.Groups chooses one, such as boundary")
	} else if oriented {
		_, notes := p.Orient(r)
		p.Tell(notes...)
	}
	found, err := p.within(r, points, onlyOwned)
	// Shells and beams may stand apart from the solids.
	for dim := r.Dim - 1; dim > 0 && err == nil && len(p.groups) == 0 && !oriented; dim-- {
		err = p.addFreeCells(found, dim, points, onlyOwned)
	}
	return found, err
}

func (p *prober) within(r *adjacency.Region, points []element.Point, onlyOwned bool) (*measure.Probes, error) {
	if onlyOwned && p.IsPart {
		r = r.Owned()
	}
	// The groups may be selected anew at each step, so only the locator of all cells is kept.
	build := func() (*locate.Locator, error) { return locate.New(r.Mesh, r.Cells), nil }
	var l *locate.Locator
	if r.Cells == nil && r.Dim == r.Mesh.Dimension() {
		type locatorOfAll struct{}
		l, _ = pipeline.Keep(p.Frame, r.Mesh, locatorOfAll{}, build)
	} else {
		l = locate.New(r.Mesh, append([]int32{}, r.Cells...))
	}
	return measure.Probe(p.ctx, r, p.nodes, l, points, reach)
}

// addFreeCells looks for the points that no cell holds yet in the cells of a dimension that lie on no other.
func (p *prober) addFreeCells(found *measure.Probes, dim int, points []element.Point, onlyOwned bool) error {
	m := p.Mesh
	var missed []int32
	for i, gap := range found.Gaps {
		if gap > 0 {
			missed = append(missed, int32(i))
		}
	}
	if len(missed) == 0 || !slices.ContainsFunc(m.Types, func(t mesh.CellType) bool { return t.Dimension() == dim }) {
		return nil
	}
	all := adjacency.New(m, dim, adjacency.OfDimension(m, nil, dim))
	var free []int32
	for i, c := range all.Cells {
		if len(all.Hosts(i)) == 0 {
			free = append(free, c)
		}
	}
	if len(free) == 0 {
		return nil
	}
	more, err := p.within(adjacency.New(m, dim, free), submesh.Rows(points, 1, missed), onlyOwned)
	for j := 0; j < len(missed) && err == nil; j++ {
		found.Join(int(missed[j]), more, j)
	}
	return err
}

// review tells of the points that have no value, or that of another place. A group with no nodes is an error.
func (t *Table) review(path string, opt pipeline.Options) error {
	var outside, moved, blank tally
	greatest, total := 0.0, 0
	for k := range t.Steps {
		s := &t.Steps[k]
		points, width := t.PointsOf(s), len(s.Rows)/max(len(s.Gaps), 1)
		total += len(points)
		for i, gap := range s.Gaps {
			switch {
			case s.Places[i] == 0:
				outside.add(points[i])
			case slices.ContainsFunc(s.Rows[i*width:][:width], func(x float64) bool { return !vec.IsFinite(x) }):
				blank.add(points[i])
			case gap > 0:
				moved.add(points[i])
				greatest = max(greatest, gap)
			}
		}
	}
	where := "the mesh"
	if len(opt.Groups) > 0 {
		where = fmt.Sprintf("group %q", strings.Join(opt.Groups, " or "))
	}
	if total == 0 {
		return fmt.Errorf("%s: %s has no nodes", path, where)
	}
	outside.tell(opt, total, "lie outside "+where+", and have no value")
	moved.tell(opt, total, fmt.Sprintf("miss %s by up to %.3g, and take the nearest place", where, greatest))
	blank.tell(opt, total, "lie where a field has no value, or a formula none that is finite")
	return nil
}

// A tally counts the probes of some kind, and keeps the first.
type tally struct {
	count int
	first element.Point
}

func (t *tally) add(x element.Point) {
	if t.count++; t.count == 1 {
		t.first = x
	}
}

func (t *tally) tell(opt pipeline.Options, total int, what string) {
	if t.count > 0 {
		opt.Tell(fmt.Sprintf("probes %s: %d of %d, such as at (%.6g, %.6g, %.6g)",
			what, t.count, total, t.first[0], t.first[1], t.first[2]))
	}
}
