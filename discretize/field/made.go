package field

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/measure"
	"github.com/dvb/dvb/internal/sample"
	"github.com/dvb/dvb/smoothconn/formula"
)

// inside(g), cell(f), point(f) and the gradient of a cell field are fields that the mesh lacks. A formula
// reads each through variables that carry its maker, and the field is made when it is first sampled.

// A maker is a [sample.Maker]. It is safe for concurrent use.
type maker struct {
	place sample.Place
	// readsNeighbours tells that the value in a cell depends on the cells around it, and isFlat that it has no slope.
	readsNeighbours, isFlat bool
	// home, if not nil, has the mesh whose field also serves one that only has further cells, such as its facets.
	home *functions
	make func(m *mesh.Mesh) *mesh.Field

	mu     sync.Mutex
	atHome *mesh.Field
	// latest is the mesh that was last asked for, and field its field.
	latest *mesh.Mesh
	field  *mesh.Field
}

func (k *maker) Place() sample.Place   { return k.place }
func (k *maker) ReadsNeighbours() bool { return k.readsNeighbours }

func (k *maker) On(m *mesh.Mesh) *mesh.Field {
	k.mu.Lock()
	defer k.mu.Unlock()
	switch {
	case m == k.latest:
	case k.home != nil && extends(m, k.home.mesh):
		k.latest, k.field = m, k.fromHome(m)
	default:
		k.latest, k.field = m, k.make(m)
	}
	return k.field
}

func (k *maker) fromHome(m *mesh.Mesh) *mesh.Field {
	home := k.home.mesh
	if k.readsNeighbours && k.home.wider != nil {
		home = k.home.wider()
	}
	if k.atHome == nil && home != nil {
		k.atHome = k.make(home)
	}
	if home == nil || m.NumCells() == home.NumCells() && m.NumPoints() == home.NumPoints() && extends(m, home) {
		return k.atHome
	}
	return carried(k.atHome, k.place, home, m)
}

// extends reports whether m begins with the cells of home.
func extends(m, home *mesh.Mesh) bool {
	return m.NumPoints() >= home.NumPoints() && m.NumCells() >= home.NumCells() && len(m.Nodes) >= len(home.Nodes) &&
		huge.Equal(m.Nodes[:len(home.Nodes)], home.Nodes)
}

func blank(tuples, components int) *mesh.Field {
	return &mesh.Field{Components: components, Values: slices.Repeat([]float64{math.NaN()}, tuples*components)}
}

// functions are the [formula.MeshFunctions] of a mesh.
type functions struct {
	mesh *mesh.Mesh
	// makers has each by the text of its field, so that it is made once however often it is read.
	makers map[string]*maker
	// wider is nil unless the mesh is a part.
	wider func() *mesh.Mesh
}

// variable returns a component of the field with the given text. k makes it, unless an earlier one does.
func (fs *functions) variable(text string, k *maker, index int) *symbolic.Node {
	fs.makers[text] = cmp.Or(fs.makers[text], k)
	return symbolic.Var(symbolic.Variable{Field: text, Index: index, Maker: fs.makers[text]})
}

func (fs *functions) Cell(f []formula.Expr) ([]formula.Expr, error) {
	return fs.moved(sample.OnCells, "cell("+f[0].String()+")", f, func(nodes []*symbolic.Node) *maker {
		return &maker{make: func(m *mesh.Mesh) *mesh.Field { return cellMeans(m, nodes) }}
	})
}

func (fs *functions) Point(f []formula.Expr, groups []string) ([]formula.Expr, error) {
	for _, name := range groups {
		if err := fs.checkGroup(name); err != nil {
			return nil, err
		}
	}
	text := "point(" + strings.Join(slices.Concat([]string{f[0].String()}, groups), ", ") + ")"
	return fs.moved(sample.OnPoints, text, f, func(nodes []*symbolic.Node) *maker {
		switch {
		case measure.OnlyPoints(fs.mesh, nodes):
			return &maker{make: func(m *mesh.Mesh) *mesh.Field { return atNodes(m, nodes) }}
		case groups == nil:
			whole := func(m *mesh.Mesh) *mesh.Field { return recovered(m, nodes, nil) }
			return &maker{readsNeighbours: true, make: whole}
		}
		byGroup := func(m *mesh.Mesh) *mesh.Field { return recoveredApart(m, nodes, groups) }
		return &maker{place: sample.OnCorners, readsNeighbours: true, make: byGroup}
	})
}

// moved returns f as a field at a place. Of fields that share a name, f there reads the one of that place.
// The entries that do not lie there already are the components of the field that newMaker makes.
func (fs *functions) moved(
	place sample.Place, text string, f []formula.Expr, newMaker func([]*symbolic.Node) *maker,
) ([]formula.Expr, error) {
	var nodes []*symbolic.Node
	f = rewritten(f, symbolic.Substitute(func(v symbolic.Variable) *symbolic.Node { return fs.namesake(v, place) }))
	rewritten(f, func(n *symbolic.Node) *symbolic.Node {
		if !fs.liesOn(place, n) && !slices.Contains(nodes, n) {
			nodes = append(nodes, n)
		}
		return n
	})
	for _, v := range symbolic.Variables(nodes...) {
		if v.IsGeometric() || v.Order() > 2 {
			return nil, fmt.Errorf("%s can read neither the normal nor more than two derivatives", text)
		}
	}
	k := newMaker(nodes)
	k.place, k.home = max(k.place, place), fs
	k.readsNeighbours = k.readsNeighbours || measure.Reads(nodes, sample.ReadsNeighbours)
	return rewritten(f, func(n *symbolic.Node) *symbolic.Node {
		if i := slices.Index(nodes, n); i >= 0 {
			return fs.variable(text, k, i)
		}
		return n
	}), nil
}

// namesake returns the variable of the file's field that has v's name and lies at a place, or else v.
func (fs *functions) namesake(v symbolic.Variable, place sample.Place) *symbolic.Node {
	if v.Maker != nil || v.Field == "" || place != sample.OnCells {
		return symbolic.Var(v) // A plain name means the point field already.
	}
	name := v.Field
	find := func(m *mesh.Mesh) *mesh.Field {
		i := slices.IndexFunc(m.CellFields, func(f mesh.Field) bool { return f.Name == name })
		if i < 0 {
			return nil
		}
		return &m.CellFields[i]
	}
	usual, usualPlace := sample.Find(fs.mesh, v)
	own := find(fs.mesh)
	if own == nil || usualPlace == place || own.Components != usual.Components {
		return symbolic.Var(v)
	}
	n := fs.variable("cell("+name+") of the file", &maker{place: place, make: find}, v.Index)
	for axis, count := range v.By {
		for range count {
			n = fs.slopes()(symbolic.Along(axis)(n))
		}
	}
	return n
}

// liesOn reports whether an expression is constant in each cell or, for points, is a plain point field.
func (fs *functions) liesOn(place sample.Place, n *symbolic.Node) bool {
	const elsewhere = 2
	degree := symbolic.Degree(func(v symbolic.Variable) int {
		switch {
		case v.Field == "" || v.IsGeometric() || v.Order() > 0 || sample.PlaceOf(fs.mesh, v) != place:
			return elsewhere
		case place == sample.OnCells:
			return 0
		}
		return 1
	}, n)
	return degree < elsewhere
}

func (fs *functions) Slopes(f []formula.Expr) []formula.Expr { return rewritten(f, fs.slopes()) }

// slopes returns the operator that reads the derivative of a cell field from its gradient over the neighbours.
func (fs *functions) slopes() func(*symbolic.Node) *symbolic.Node {
	return symbolic.Substitute(func(v symbolic.Variable) *symbolic.Node {
		if v.Order() != 1 || v.IsGeometric() || sample.PlaceOf(fs.mesh, v) != sample.OnCells {
			return symbolic.Var(v)
		}
		if own, ok := v.Maker.(*maker); ok && own.isFlat {
			return nil
		}
		axis, plain := slices.Index(v.By[:], 1), symbolic.Variable{Field: v.Field, Maker: v.Maker}
		k := &maker{place: sample.OnCells, readsNeighbours: true, home: fs, make: func(m *mesh.Mesh) *mesh.Field {
			values, _ := sample.Find(m, plain)
			return cellGradient(m, values)
		}}
		return fs.variable("grad("+v.Field+")", k, 3*v.Index+axis)
	})
}

// rewritten applies an operator to the real and the imaginary part of each entry.
func rewritten(f []formula.Expr, operator func(*symbolic.Node) *symbolic.Node) (out []formula.Expr) {
	for _, e := range f {
		z := symbolic.Formula(e).Value().Map(operator)
		out = append(out, formula.Expr(symbolic.NewFormula(z, e.String(), e.IsComplex())))
	}
	return out
}

// A maker is called from the sampling of a formula, which has no context to give. It can fail only on a mesh
// that lacks a field, and then makes none, which the sampling reports.

func cellMeans(m *mesh.Mesh, nodes []*symbolic.Node) *mesh.Field {
	how := measure.Derivation{Tolerance: 1e-9, OnCells: true}
	for _, n := range nodes {
		how.Formula.Entries = append(how.Formula.Entries, symbolic.Complex{Re: n})
	}
	with, _, err := how.Apply(context.Background(), m)
	if err != nil {
		return nil
	}
	return &with.CellFields[len(with.CellFields)-1]
}

func atNodes(m *mesh.Mesh, nodes []*symbolic.Node) *mesh.Field {
	if !measure.OnlyPoints(m, nodes) {
		return nil
	}
	rows, _ := measure.AtPoints(context.Background(), m, nodes)
	return &mesh.Field{Components: len(nodes), Values: rows}
}
