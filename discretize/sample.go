package discretize

import (
	"context"
	"fmt"
	"slices"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/internal/indices"
	"github.com/dvb/dvb/discretize/internal/integrate"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/expr/lanes"
	"github.com/dvb/dvb/internal/expr/smooth"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/smoothconn"
	"github.com/dvb/dvb/smoothconn/formula"
)

// AtCentres returns a real formula at the centre of each top simplex, which is how a material is sampled: a jump
// along the faces of cells stays sharp. The formula may read the mesh's fields, and name stands for it in messages.
// bend is as [Options].Map.
func (t *Triangulation) AtCentres(
	ctx context.Context, name string, e formula.Expr, bend []formula.Expr,
) ([]float64, error) {
	if err := t.Validate(); err != nil {
		return nil, err
	}
	return t.Sample(ctx, name, t.Complex.Dim(), []formula.Expr{e}, bend)
}

// Sample is [Triangulation.AtCentres] for the k-simplices and a list of formulas, whose values come in a row for each.
func (t *Triangulation) Sample(
	ctx context.Context, name string, k int, entries []formula.Expr, bend []formula.Expr,
) ([]float64, error) {
	if err := t.Validate(); err != nil {
		return nil, err
	}
	if slices.ContainsFunc(entries, formula.Expr.IsComplex) {
		return nil, fmt.Errorf("%s is complex, and must be real", name)
	}
	form, err := smoothconn.NewForm(name, smoothconn.Vector, smoothconn.Terms{"value": entries})
	if err != nil {
		return nil, err
	}
	g, err := newGeometry(t.Cover(), bend)
	if err != nil {
		return nil, err
	}
	if k < 0 || k > min(3, t.Complex.Dim()) {
		return nil, fmt.Errorf("%s has no meaning on simplices of dimension %d", name, k)
	}
	var lifts []int32
	if t.gluing != nil {
		lifts = t.gluing.Lifts(k)
	}
	return sampleAt[float64](ctx, &g, smooth.Open(form), k, lifts, []piece{{barycentre(2<<k - 1)}})
}

// AtCorners returns a section as each listed k-simplex of the bundle's complex sees it from each of its corners, in
// the fibre there. So a section may jump between simplices. Times the size of the simplex over k+1, that is the
// integral against the corner's hat function: exactly for a linear section of the trivial bundle, and otherwise lumped.
//
// The given fields have a tuple for each listed simplex, and take the place of the mesh's fields of their names.
func (d *Discretizer[T]) AtCorners(
	ctx context.Context, section *smoothconn.Form, k int, simplices []int32, given ...mesh.Field,
) ([]T, error) {
	f, x := smooth.Open(section), d.Bundle().Complex()
	switch {
	case f == nil:
		return nil, errNoForm
	case f.Degree != 0 || f.Indices != 1:
		return nil, fmt.Errorf("%s is no section", f.Name)
	case k < 0 || k > 3 || !areIndices(simplices, len(simplices), x.Len(k)):
		return nil, fmt.Errorf("the complex lacks some of the listed %d-simplices", k)
	case slices.ContainsFunc(given, func(g mesh.Field) bool { return len(g.Values) != g.Components*len(simplices) }):
		return nil, fmt.Errorf("a given field has no tuple for each of the %d simplices", len(simplices))
	}
	if err := d.admit(f); err != nil || len(simplices) == 0 {
		return nil, err
	}
	if d.descent != nil {
		simplices = submesh.Rows(d.descent.Gluing().Lifts(k), 1, simplices)
	}
	// The centre of mass of a hat function is (k+1)/(k+2) of the way from its corner to the centre of the simplex.
	// With a connection only the corner itself is in the right fibre, and the least step tells the side of a jump.
	inset := 1e-6
	if d.conn != nil && d.conn.IsTrivial() {
		inset = float64(k+1) / float64(k+2)
	}
	points := make([]piece, k+1)
	for j := range points {
		var lambda [4]float64
		for a := range k + 1 {
			lambda[a] = inset / float64(k+1)
		}
		lambda[j] += 1 - inset
		points[j] = piece{lambda}
	}
	g := d.geometry
	g.given = spreadOver(d.t.Complex.Len(k), simplices, given)
	values, err := sampleAt[T](ctx, &g, f, k, simplices, points)
	if err != nil {
		return nil, err
	}
	return d.inFibres(values, f.Size, k, simplices), nil
}

// spreadOver returns fields with a tuple for each of n simplices, of which the listed ones have the given tuples.
func spreadOver(n int, listed []int32, fields []mesh.Field) (spread []mesh.Field) {
	for _, f := range fields {
		values := make([]float64, n*f.Components)
		for i, s := range listed {
			copy(values[int(s)*f.Components:], f.Values[i*f.Components:][:f.Components])
		}
		spread = append(spread, mesh.Field{Name: f.Name, Components: f.Components, Values: values})
	}
	return spread
}

// inFibres takes vectors at the corners of simplices of the cover to the fibres of the discretizer's bundle.
func (d *Discretizer[T]) inFibres(values []T, size, k int, simplices []int32) []T {
	r := d.bundle.Rank()
	ambient, frames := d.bundle.Frames()
	if ambient != size && d.descent == nil {
		return values
	}
	out := make([]T, len(values)/size*r)
	indices.Each(len(values)/size, size*r, func(i int, adjoint []T) {
		v, value := d.t.Complex.Simplex(k, int(simplices[i/(k+1)]))[i%(k+1)], out[i*r:][:r]
		if ambient == size {
			linalg.Adjoint(size, r, adjoint, frames[int(v)*size*r:])
			linalg.MulRect(r, size, 1, value, adjoint, values[i*size:])
		} else {
			copy(value, values[i*size:])
		}
		if d.descent == nil {
			return
		}
		if transition := d.descent.Transition(v); transition != nil {
			copy(adjoint, value)
			linalg.MulVec(r, value, transition, adjoint)
		}
	})
	return out
}

// sampleAt returns a 0-form at some points of each listed k-simplex. Nil lists them all.
func sampleAt[T bundle.Number](
	ctx context.Context, g *geometry, f *smooth.Form, k int, listed []int32, points []piece,
) ([]T, error) {
	domain, err := g.domain(k, 0, points, f)
	if err != nil {
		return nil, err
	}
	if all := domain; listed != nil {
		n := len(points)
		place := func(i int) int { return int(listed[i/n])*n + i%n }
		domain.Count = len(listed) * n
		domain.Describe = func(i int) string { return all.Describe(place(i)) }
		domain.Chart = func() integrate.Chart { return selection{all.Chart(), place} }
	}
	values, _, err := integrate.Form[T](ctx, domain, nil, f, DefaultTolerance)
	return values, err
}

// A selection is a chart of some members of a domain, at the places that a function gives.
type selection struct {
	integrate.Chart
	place func(int) int
}

func (s selection) Load(members *[lanes.Width]int) {
	var places [lanes.Width]int
	for l, i := range members {
		places[l] = s.place(i)
	}
	s.Chart.Load(&places)
}
