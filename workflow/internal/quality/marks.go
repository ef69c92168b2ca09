package quality

import (
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/edit"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/codec/submesh"
)

// BadGroup names the group of the cells that are invalid or miss a limit.
const BadGroup = "bad_cells"

// Marks are the grades of the cells that a mesh owns, for writing.
type Marks struct {
	rows  []row
	flaws []adjacency.Flaw
}

// marks returns the grades without the mesh.
func (g *grades) marks() Marks {
	if len(g.owned) == len(g.rows) {
		return Marks{g.rows, g.flaws}
	}
	var marks Marks
	for _, i := range g.owned {
		marks.rows, marks.flaws = append(marks.rows, g.rows[i]), append(marks.flaws, g.flaws[i])
	}
	return marks
}

// Fit reports whether m owns as many cells of its dimension as there are marks.
func (marks Marks) Fit(m *mesh.Mesh) bool {
	return len(adjacency.Top(m).Owned().Cells) == len(marks.rows)
}

// On returns a copy of m with a cell field for each measure, the field "invalid" and the group [BadGroup], in place
// of any of those names. m is the graded mesh, with or without its ghosts. What would be empty is left out, unless
// m is a piece, which must have what the others have.
func (marks Marks) On(m *mesh.Mesh, limits []Limit, isPiece bool) *mesh.Mesh {
	top, out := adjacency.Top(m).Owned(), *m
	out.CellFields = slices.Clone(m.CellFields)
	add := func(f mesh.Field) {
		isReplaced := func(old mesh.Field) bool { return old.Name == f.Name }
		out.CellFields = append(slices.DeleteFunc(out.CellFields, isReplaced), f)
	}
	for k, measure := range Measures {
		values, isUsed := slices.Repeat([]float64{math.NaN()}, m.NumCells()), isPiece
		for i, c := range top.Cells {
			values[c] = finite(marks.rows[i][k])
			isUsed = isUsed || !math.IsNaN(values[c])
		}
		if isUsed {
			add(mesh.Field{Name: measure.Name, Components: 1, Values: values})
		}
	}
	invalid, bad := make([]int64, m.NumCells()), mesh.Group{Name: BadGroup, Dimension: top.Dim}
	for i, c := range top.Cells {
		if marks.flaws[i] != adjacency.Sound {
			invalid[c] = 1
		}
		if invalid[c] == 1 || slices.ContainsFunc(limits, func(l Limit) bool { return l.isMissedBy(&marks.rows[i]) }) {
			bad.Cells = append(bad.Cells, c)
		}
	}
	add(mesh.Field{Name: "invalid", Components: 1, Ints: invalid})
	out.Groups = slices.DeleteFunc(slices.Clone(m.Groups), func(g mesh.Group) bool { return g.Name == BadGroup })
	if bad.Cells != nil || isPiece {
		out.Groups = append(out.Groups, bad)
	}
	return &out
}

// Exposed returns a mesh from [Marks.On] as a picture should show it. The skin of a solid would hide its bad cells,
// so if there are any they are drawn alone, within the edges of the mesh's bounds.
func Exposed(m *mesh.Mesh) *mesh.Mesh {
	if len(m.Groups) == 0 || m.Groups[len(m.Groups)-1].Name != BadGroup || m.Dimension() < 3 {
		return m
	}
	bad, _ := edit.Subset(m, m.Groups[len(m.Groups)-1].Cells)
	frame, bounds, first := submesh.Grow(bad, 12), element.BoundsOf(m.Points), int32(bad.NumPoints())
	frame.AddPoints(make([]int32, 8))
	for corner := range int32(8) {
		x := frame.Points[3*(first+corner):]
		copy(x, bounds.High[:])
		for d := range 3 {
			if corner>>d&1 == 0 {
				x[d] = bounds.Low[d]
				frame.Add(mesh.Line, []int32{first + corner, first + (corner | 1<<d)}, -1)
			}
		}
	}
	return frame.Finish()
}
