// Package info tells what a file holds.
package info

import (
	"context"
	"slices"
	"strconv"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/topology"
	"github.com/dvb/dvb/formats/archive"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/workflow/internal/calculus"
	"github.com/dvb/dvb/workflow/internal/pipeline"
)

// A Report is the content of a file, at one time step.
type Report struct {
	Format string `json:"format"`
	Points int    `json:"points"`
	// Bounds has the lowest and the highest corner of the points.
	Bounds       [][3]float64   `json:"bounds,omitempty"`
	Cells        map[string]int `json:"cells"`
	Groups       []Group        `json:"groups"`
	PointFields  []string       `json:"point_fields"`
	CellFields   []string       `json:"cell_fields"`
	CornerFields []string       `json:"corner_fields,omitempty"`
	GlobalFields []string       `json:"global_fields,omitempty"`
	// Fields describes those of all four kinds.
	Fields []Field   `json:"fields"`
	Times  []float64 `json:"times,omitempty"`
	// Analyses tells which steps belong to which analysis, where the file says.
	Analyses []Analysis `json:"analyses,omitempty"`

	// Rank, Complex and Cochains describe an archive's bundle.
	Rank     int       `json:"rank,omitempty"`
	Complex  bool      `json:"complex,omitempty"`
	Cochains []Cochain `json:"cochains,omitempty"`

	*topology.Summary
	// Defect tells why the complex is no manifold.
	Defect string `json:"defect,omitempty"`
	// Miswound counts the cells of the highest dimension that are wound against the orientation
	// that geometry gives, and MiswoundFacets those of the next, such as facets that face inward.
	Miswound       *int `json:"miswound_cells,omitempty"`
	MiswoundFacets *int `json:"miswound_facets,omitempty"`
	// Invalid counts the cells of the highest dimension that are degenerate, or fold over a neighbour.
	Invalid *int `json:"invalid_cells,omitempty"`
}

// A Group counts the members of a group.
type Group struct {
	Name      string `json:"name"`
	Dimension int    `json:"dimension"`
	Cells     int    `json:"cells"`
	Points    int    `json:"points,omitempty"`
}

// An Analysis is the steps from First to Last, such as the "modes" of a structure.
type Analysis struct {
	Name  string `json:"name"`
	First int    `json:"first"`
	Last  int    `json:"last"`
}

// A Cochain is one that an archive holds.
type Cochain struct {
	Name   string `json:"name"`
	Kind   string `json:"kind"`
	Degree int    `json:"degree"`
}

// Read describes a source and, if asked, the topology of its complex.
func Read(ctx context.Context, src pipeline.Source, opt pipeline.Options, withTopology bool) (*Report, error) {
	in, err := pipeline.Open(ctx, src, opt)
	if err != nil {
		return nil, err
	}
	opt.Whole = true
	f, err := in.One(ctx, opt)
	if err != nil {
		return nil, err
	}
	m, err := f.Written(ctx)
	if err != nil {
		return nil, err
	}
	r := &Report{
		Cells: map[string]int{}, Groups: []Group{}, PointFields: []string{}, CellFields: []string{}, Fields: []Field{},
		Times: in.Series.Times,
	}
	for step, name := range in.Series.Analyses {
		if step == 0 || name != in.Series.Analyses[step-1] {
			r.Analyses = append(r.Analyses, Analysis{Name: name, First: step})
		}
		r.Analyses[len(r.Analyses)-1].Last = step
	}
	if m != nil {
		r.addMesh(m)
	}
	if in.Archive == nil && !withTopology {
		return r, nil
	}
	base, err := calculus.Build(ctx, f)
	if err != nil {
		return nil, err
	}
	t := base.Triangulation
	if in.Archive != nil {
		r.addArchive(in.Archive, t)
	}
	if withTopology {
		r.Summary = new(topology.Summarize(t.Complex))
		r.countMiswound(m)
		f.Tell(r.countInvalid(m)...)
		if d := r.Summary.Defect; d != nil {
			r.Defect = t.Describe(d.Dim, d.Index) + " " + string(d.Cause)
		}
	}
	return r, nil
}

func (r *Report) addMesh(m *mesh.Mesh) {
	r.Format, r.Points, r.Bounds = m.Format, m.NumPoints(), bounds(m.Points)
	var counts [256]int
	for _, t := range m.Types {
		counts[t]++
	}
	for t, n := range counts {
		if n > 0 {
			r.Cells[mesh.CellType(t).String()] += n
		}
	}
	for _, g := range m.Groups {
		r.Groups = append(r.Groups, Group{g.Name, g.Dimension, len(g.Cells), len(g.Points)})
	}
	r.PointFields, r.CellFields = names(m.PointFields), names(m.CellFields)
	r.CornerFields, r.GlobalFields = names(m.CornerFields), names(m.GlobalFields)
	for i, fields := range [][]mesh.Field{m.PointFields, m.CellFields, m.CornerFields, m.GlobalFields} {
		for _, f := range fields {
			r.Fields = append(r.Fields, describe(f, []string{"point", "cell", "corner", "global"}[i]))
		}
	}
}

func (r *Report) countMiswound(m *mesh.Mesh) {
	if m == nil || m.Dimension() < 1 {
		return
	}
	top := adjacency.Top(m)
	r.Miswound = new(top.Orient().Against)
	facets := adjacency.OfDimension(m, nil, top.Dim-1)
	if top.Dim > 1 && len(facets) > 0 {
		r.MiswoundFacets = new(adjacency.New(m, top.Dim-1, facets).Orient().Against)
	}
}

func (r *Report) countInvalid(m *mesh.Mesh) (notes []string) {
	if m == nil || m.Dimension() < 1 {
		return nil
	}
	validity := adjacency.Top(m).Neighbors().Validity()
	r.Invalid = new(len(slices.DeleteFunc(validity.Flaws, func(f adjacency.Flaw) bool { return f == adjacency.Sound })))
	return validity.Notes
}

func (r *Report) addArchive(a *archive.Archive, t *discretize.Triangulation) {
	r.Format = "dvb archive"
	if a.Mesh == nil {
		r.Points, r.Bounds = a.Vertices, bounds(a.Points)
		r.addMaximal(t)
	}
	if a.Transport != nil {
		r.Rank, r.Complex = a.Transport.Shape[1], a.Transport.Complex != nil
	}
	for _, c := range a.Cochains {
		r.Cochains = append(r.Cochains, Cochain{c.Name, c.Kind, c.Degree})
	}
}

// addMaximal counts as cells the simplices that are faces of no other.
func (r *Report) addMaximal(t *discretize.Triangulation) {
	x := t.Complex
	for k := range x.Dim() + 1 {
		isFace, count := make([]bool, x.Len(k)), x.Len(k)
		for _, facet := range x.Facets(k + 1) {
			if !isFace[facet] {
				isFace[facet] = true
				count--
			}
		}
		name := "simplex" + strconv.Itoa(k)
		if k < 4 {
			name = []mesh.CellType{mesh.Vertex, mesh.Line, mesh.Triangle, mesh.Tetra}[k].String()
		}
		if count > 0 {
			r.Cells[name] = count
		}
	}
}

func names(fields []mesh.Field) []string {
	list := []string{}
	for _, f := range fields {
		list = append(list, f.Name)
	}
	return list
}

func bounds(points []float64) [][3]float64 {
	if len(points) == 0 {
		return nil
	}
	b := element.BoundsOf(points)
	return [][3]float64{b.Low, b.High}
}
