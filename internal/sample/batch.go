package sample

import (
	"unsafe"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/expr/lanes"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// BatchSize is the most cells in a batch, which keeps its columns in the nearest cache.
const BatchSize = 8 * lanes.Width

// A Batch is the fast counterpart of a [Sampler], for many cells of one type at once. Each row of the
// columns is a cell, and all are sampled at one reference point. Weight is the density of size. It
// gives no normal or element.
type Batch interface {
	// Load makes a cell that of a row, which must follow the rows loaded before it, or be 0.
	Load(row, cell int)
	// At fills the columns at a reference point. They are NaN where a cell is degenerate or a node has no value.
	At(xi element.Point)
}

// CanBatch reports whether a batch can read the fields on cells of a type.
func (f *Fields) CanBatch(t mesh.CellType) bool {
	return IsStraight(t) || t.NumNodes() > 1 && t.NumNodes() <= 64 && f.Order < 2
}

// NewBatch returns the batch that fills out, whose columns are whole lanes.
func NewBatch(f *Fields, t mesh.CellType, out *Columns) Batch {
	if IsStraight(t) {
		return newStraight(f, t.Dimension(), out)
	}
	return newCurved(f, f.spacing.Of(t), out)
}

// straight is the [Batch] of linear simplices, on which the size and the derivatives are constant.
type straight struct {
	*Fields
	dim int
	out *Columns
	// lines has the columns that vary within a cell, and used counts the lanes that hold cells.
	lines []line
	used  int
	// slopes has, for each component, its change along each edge from node 0 of the current cell.
	slopes []element.Point
}

// A line is a column whose value is terms[0] + Σ ξ_i terms[1+i].
type line struct {
	column []lanes.Lane
	terms  [][]lanes.Lane
	// source is an axis of space if isAxis, and otherwise a component.
	source int
	isAxis bool
}

// IsStraight reports whether a cell is a linear simplex.
func IsStraight(t mesh.CellType) bool {
	return t == mesh.Tetra || t == mesh.Triangle || t == mesh.Line
}

func newStraight(f *Fields, dim int, out *Columns) *straight {
	s := &straight{Fields: f, dim: dim, out: out, slopes: make([]element.Point, len(f.components))}
	add := func(column []float64, source int, isAxis bool) {
		l := line{column: asLanes(column), source: source, isAxis: isAxis}
		for range dim + 1 {
			l.terms = append(l.terms, make([]lanes.Lane, BatchSize/lanes.Width))
		}
		s.lines = append(s.lines, l)
	}
	for d, column := range out.X {
		if column != nil {
			add(column, d, true)
		}
	}
	for i, r := range f.readings {
		if r.order == 0 {
			add(out.Values[i], r.component, false)
		}
	}
	return s
}

func (s *straight) Load(row, cell int) {
	m, k := s.Mesh, s.dim
	nodes := m.Nodes[m.Offsets[cell]:][:k+1]
	origin := (*element.Point)(m.Points[3*int(nodes[0]):])
	var edges [3]element.Point
	for i, p := range nodes[1:] {
		x := (*element.Point)(m.Points[3*int(p):])
		edges[i][0], edges[i][1], edges[i][2] = x[0]-origin[0], x[1]-origin[1], x[2]-origin[2]
	}
	for j := range s.components {
		c := &s.components[j]
		base := c.at(m, cell, 0)
		for i := range k {
			s.slopes[j][i] = c.at(m, cell, i+1) - base
		}
	}
	lane, within := row/lanes.Width, row%lanes.Width
	s.used = lane + 1
	for j := range s.lines {
		l := &s.lines[j]
		if l.isAxis {
			l.terms[0][lane][within] = origin[l.source]
			for i := range k {
				l.terms[i+1][lane][within] = edges[i][l.source]
			}
			continue
		}
		l.terms[0][lane][within] = s.components[l.source].at(m, cell, 0)
		for i := range k {
			l.terms[i+1][lane][within] = s.slopes[l.source][i]
		}
	}
	var dual [3]element.Point
	s.out.Weight[row] = vec.SetDuals(k, &edges, &dual)
	for i, r := range s.readings {
		switch r.order {
		case 1:
			slope := &s.slopes[r.component]
			s.out.Values[i][row] = slope[0]*dual[0][r.which] + slope[1]*dual[1][r.which] + slope[2]*dual[2][r.which]
		case 2:
			s.out.Values[i][row] = 0
		}
	}
}

func (s *straight) At(xi element.Point) {
	weights := [4]float64{1, xi[0], xi[1], xi[2]}
	for _, l := range s.lines {
		lanes.Combine(l.column[:s.used], weights[:s.dim+1], l.terms...)
	}
}

func asLanes(column []float64) []lanes.Lane {
	return unsafe.Slice((*lanes.Lane)(column), len(column)/lanes.Width)
}
