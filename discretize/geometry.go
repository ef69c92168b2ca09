package discretize

import (
	"context"
	"errors"
	"math/bits"

	"slices"

	"github.com/dvb/dvb/discretize/internal/integrate"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/expr/smooth"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/smoothconn"
	"github.com/dvb/dvb/smoothconn/formula"
)

// A geometry parametrises the simplices of a triangulation: by their corners or
// their high-order nodes, and then through the map.
type geometry struct {
	t *Triangulation
	// bend is the map as a vector 0-form, or nil, and placed has the vertices after it.
	bend   *smooth.Form
	placed []float64
	// hosts[k] has a high-order simplex that holds each k-simplex, or −1. It is nil if there are none.
	hosts [][]int32
	// spacing is that of the nodes of the hosts.
	spacing element.Spacing
	// bulges tells that there are high-order cells of other shapes.
	bulges bool
	// given has fields that are constant on each simplex of a domain, and hide those of the mesh.
	given []mesh.Field
}

// ofSimplices returns the geometry in which only high-order simplices are curved.
func ofSimplices(t *Triangulation) geometry {
	g := geometry{t: t, hosts: curvedHosts(t)}
	if g.hosts != nil {
		g.spacing = element.SpacingOf(t.Mesh)
	}
	return g
}

// isAffine reports whether, before the map, the position and the fields are affine on every simplex.
func (g *geometry) isAffine(fields *boundFields) bool {
	return g.hosts == nil && !g.bulges && (len(fields.inCells) == 0 || fields.affine)
}

var errNoPoints = errors.New("the complex has no points, so formulas have no meaning on it")

func newGeometry(t *Triangulation, bend []formula.Expr) (g geometry, err error) {
	g = ofSimplices(t)
	g.bulges, g.placed = hasCurved(t, isBulging), t.Points
	if bend == nil {
		return g, nil
	}
	form, err := smoothconn.NewForm("the map", smoothconn.Vector, smoothconn.Terms{"value": bend})
	if err != nil {
		return g, err
	}
	f := smooth.Open(form)
	if err := smooth.FieldFree(f); err != nil {
		return g, err
	}
	if f.Size != 3 || f.Complex {
		return g, errors.New("the map must be three real formulas")
	}
	vertices, err := g.domain(0, 0, nil)
	if err != nil {
		return g, err
	}
	g.bend = f
	g.placed, _, err = integrate.Form[float64](context.Background(), vertices, nil, f, DefaultTolerance)
	return g, err
}

// Mapped returns t with its vertices moved by the three formulas of [Options].Map,
// which is where results belong in a picture. With no formulas it returns t.
func (t *Triangulation) Mapped(bend []formula.Expr) (*Triangulation, error) {
	if bend == nil {
		return t, nil
	}
	g, err := newGeometry(t.Cover(), bend)
	if err != nil {
		return nil, err
	}
	if t.gluing != nil {
		return t.withCover(g.mapped()), nil
	}
	return g.mapped(), nil
}

// mapped returns the triangulation with its vertices where the map puts them.
func (g *geometry) mapped() *Triangulation {
	t := *g.t
	t.Points = g.placed
	return &t
}

// A piece is a simplex inside another, given by the barycentric coordinates of its corners.
type piece [][4]float64

// barycentre returns the centre of the face that has vertex j when bit j of face is set.
func barycentre(face int) (lambda [4]float64) {
	for j := range lambda {
		lambda[j] = float64(face>>j&1) / float64(bits.OnesCount(uint(face)))
	}
	return lambda
}

// domain lists the given pieces, of the given degree, of every k-simplex; with
// no pieces, the simplices themselves. Its charts supply the fields that the forms read.
func (g *geometry) domain(k, degree int, pieces []piece, forms ...*smooth.Form) (integrate.Domain, error) {
	if g.t.Points == nil && g.t.Complex.Len(0) > 0 {
		return integrate.Domain{}, errNoPoints
	}
	given, others := g.splitGiven(smooth.Fields(forms...))
	fields, err := bindFields(g, k, others)
	if err != nil {
		return integrate.Domain{}, err
	}
	fields.onCells = append(fields.onCells, given...)
	each, bend := max(1, len(pieces)), newBend(g.bend, degree)
	return integrate.Domain{
		Count:    g.t.Complex.Len(k) * each,
		Degree:   degree,
		Curved:   g.bend != nil || !g.isAffine(fields),
		Describe: func(s int) string { return g.t.Describe(k, s/each) },
		Chart:    func() integrate.Chart { return bend.after(newChart(g, k, degree, pieces, fields)) },
	}, nil
}

// splitGiven tells the variables that the given fields supply from the others.
func (g *geometry) splitGiven(variables []symbolic.Variable) (given []cellField, others []symbolic.Variable) {
	for _, v := range variables {
		i := slices.IndexFunc(g.given, func(f mesh.Field) bool { return f.Name == v.Field && v.Index < f.Components })
		if i < 0 || v.Order() > 0 {
			others = append(others, v)
			continue
		}
		given = append(given, cellField{v, submesh.Columns(g.given[i].Values, g.given[i].Components, []int{v.Index})})
	}
	return given, others
}
