package field

import (
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/sample"
	"github.com/dvb/dvb/internal/spell"
	"github.com/dvb/dvb/smoothconn/formula"
)

// checkGroup fails unless the mesh has the group or, if it is a part, another part has.
func (fs *functions) checkGroup(name string) error {
	known := groupNames(fs.mesh)
	if !slices.Contains(known, name) && fs.wider != nil && fs.wider() != nil {
		known = groupNames(fs.wider())
	}
	if slices.Contains(known, name) {
		return nil
	}
	return spell.Unknown("group", name, known)
}

func groupNames(m *mesh.Mesh) (names []string) {
	for _, g := range m.Groups {
		names = append(names, g.Name)
	}
	return names
}

// members returns the cells and the points of the groups that have a name.
func members(m *mesh.Mesh, name string) (cells, points []int32) {
	for _, g := range m.Groups {
		if g.Name == name {
			cells, points = append(cells, g.Cells...), append(points, g.Points...)
		}
	}
	return cells, points
}

func (fs *functions) Inside(name string) (formula.Expr, error) {
	if !adjacency.Implies(fs.mesh, name) {
		if err := fs.checkGroup(name); err != nil {
			return formula.Expr{}, err
		}
	}
	k := &maker{place: sample.OnCells, isFlat: true, make: func(m *mesh.Mesh) *mesh.Field { return inCells(m, name) }}
	if cells, points := members(fs.mesh, name); cells == nil && points != nil {
		k.place, k.make = sample.OnPoints, func(m *mesh.Mesh) *mesh.Field {
			_, points := members(m, name)
			return indicator(m.NumPoints(), points)
		}
	}
	text := fmt.Sprintf("inside(%q)", name)
	return formula.Expr(symbolic.NewFormula(symbolic.Complex{Re: fs.variable(text, k, 0)}, text, false)), nil
}

func indicator(count int, members []int32) *mesh.Field {
	f := &mesh.Field{Components: 1, Values: make([]float64, count)}
	for _, i := range members {
		f.Values[i] = 1
	}
	return f
}

// inCells is 1 on the cells of a group. A facet or an edge that is no member has the mean of the cells that hold it.
func inCells(m *mesh.Mesh, name string) *mesh.Field {
	grown, _ := adjacency.WithGroups(m, name)
	cells, _ := members(grown, name)
	f := indicator(grown.NumCells(), cells)
	f.Values = f.Values[:m.NumCells()]
	for dim := range m.Dimension() {
		lower := adjacency.OfDimension(m, nil, dim)
		lower = slices.DeleteFunc(lower, func(c int32) bool { return f.Values[c] == 1 })
		if len(lower) == 0 {
			continue
		}
		r := adjacency.New(m, dim, lower)
		for i, c := range lower {
			for _, host := range r.Hosts(i) {
				f.Values[c] += f.Values[host]
			}
			f.Values[c] /= float64(max(len(r.Hosts(i)), 1))
		}
	}
	return f
}
