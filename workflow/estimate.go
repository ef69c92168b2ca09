package workflow

import (
	"context"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/workflow/internal/estimate"
	"github.com/dvb/dvb/workflow/internal/pipeline"
)

// EstimateOptions are the options of [Estimate]. With Groups, the gradient is recovered from their cells alone.
type EstimateOptions struct {
	Options
	// Weight, if not empty, is a formula such as a conductivity, by which the squares in both norms are multiplied.
	Weight string
	// Target, if not 0, is the relative error for which a mesh is sized.
	Target float64
	// Output, if not empty, gets the report's Mesh. With a Target, a .pos, a .mesh or a .meshb gets the
	// size alone, as Gmsh and Mmg need it. A .sol or a .solb stands for the .mesh or .meshb beside it.
	Output string
}

// An EstimateReport tells how wrong a solution is, and where.
type EstimateReport struct {
	// Error is the L2 norm of point(grad(f)) − grad(f), and Relative is that over the norm of grad(f).
	Error    float64 `json:"error"`
	Relative float64 `json:"relative"`
	// Cells counts those of the highest dimension, and TargetCells is about how many the Target takes.
	Cells       int     `json:"cells"`
	TargetCells float64 `json:"target_cells,omitempty"`
	// At is the centre of the cell with the greatest error.
	At [3]float64 `json:"at"`
	// Mesh is the input with the cell field "error", whose squares sum to that of Error.
	// With a Target it also has the point field "size", which is the length that edges should have.
	Mesh *mesh.Mesh `json:"-"`
}

// Estimate estimates the error in the gradient of a scalar or vector field on the points of the file at path.
func Estimate(ctx context.Context, path, field string, o EstimateOptions) (*EstimateReport, error) {
	return FromFile(path).Estimate(ctx, field, o)
}

// Estimate is [Estimate] for a source.
func (s Source) Estimate(ctx context.Context, field string, o EstimateOptions) (*EstimateReport, error) {
	if o.Target != 0 && !(o.Target >= 1e-12 && o.Target < 1) {
		return nil, badOption("Options.Target %g is not a relative error between 1e-12 and 1", o.Target)
	}
	opt, err := o.resolve()
	if err != nil {
		return nil, err
	}
	extension := strings.ToLower(filepath.Ext(o.Output))
	if beside, ok := map[string]string{".sol": ".mesh", ".solb": ".meshb"}[extension]; ok {
		o.Output, extension = o.Output[:len(o.Output)-len(extension)]+beside, beside
		opt.Tell("the mesh is written beside its solution, as " + o.Output)
	}
	if o.Output != "" {
		if err := exporters.Check(o.Output, o.inputs(s)...); err != nil {
			return nil, err
		}
	}
	f, err := pipeline.Load(ctx, s.source, opt)
	if err != nil {
		return nil, err
	}
	e, err := estimate.Of(ctx, f, field, o.Weight)
	if err != nil {
		return nil, err
	}
	r := newEstimateReport(e, o.Target)
	if o.Output == "" {
		return r, nil
	}
	o.Write.Inputs = slices.Concat(o.Write.Inputs, f.Inputs())
	notes, err := exporters.Write(ctx, o.Output, r.shown(extension, &o.Write), o.Write)
	opt.Tell(notes...)
	if err != nil {
		return nil, err
	}
	return r, nil
}

func newEstimateReport(e *estimate.Estimate, target float64) *EstimateReport {
	m := *e.Mesh
	r := &EstimateReport{Error: e.Error, Cells: len(e.Cells), Mesh: &m}
	if e.Gradient > 0 {
		r.Relative = e.Error / e.Gradient
	}
	if len(e.Cells) > 0 {
		worst := m.Cell(int(e.Cells[slices.Index(e.Errors, slices.Max(e.Errors))]))
		for _, p := range worst {
			for d := range r.At {
				r.At[d] += m.Points[3*int(p)+d] / float64(len(worst))
			}
		}
	}
	add := func(list *[]mesh.Field, f mesh.Field) {
		for _, others := range []*[]mesh.Field{&m.PointFields, &m.CellFields, &m.CornerFields} {
			*others = slices.DeleteFunc(slices.Clone(*others), func(g mesh.Field) bool { return g.Name == f.Name })
		}
		*list = append(*list, f)
	}
	add(&m.CellFields, e.Field())
	if target != 0 {
		size, cells := e.Size(target)
		add(&m.PointFields, size)
		r.TargetCells = math.Ceil(cells)
	}
	return r
}

// shown returns what a file with some extension gets. A mesher takes one field, on the corners.
func (r *EstimateReport) shown(extension string, how *exporters.Options) *mesh.Mesh {
	if how.Color == "" && (extension == ".png" || extension == ".svg") {
		how.Color = "error"
	}
	if r.TargetCells == 0 || !slices.Contains([]string{".pos", ".mesh", ".meshb"}, extension) {
		return r.Mesh
	}
	m := *r.Mesh
	m.PointFields, m.CellFields, m.CornerFields, m.GlobalFields = m.PointFields[len(m.PointFields)-1:], nil, nil, nil
	return submesh.Lower(&m, mesh.CellType.Linear)
}
