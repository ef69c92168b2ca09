// Package connections has the kinds of connection that a case may name. To add one, write its file and give it
// a row of the table.
package connections

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/smoothconn"
	"github.com/dvb/dvb/smoothconn/formula"
)

// A Kind is a row of the table.
type Kind struct {
	Name string
	// Required and Optional name its parameters.
	Required, Optional []string
	// Brings lists the cochains that come with the bundle.
	Brings []Extra
	// Arrays names what else it adds to a grid.
	Arrays []string
	// Polyhedral tells that its curvature may truly lie on a few triangles, so that no mesh is too coarse for it.
	Polyhedral bool
	// OnSheets tells that a surface which is no manifold is cut into sheets for it.
	OnSheets bool
	Parse    func(Parameters) (*Connection, error)
}

var table = []Kind{
	{Name: "aharonov-bohm", Required: []string{"flux"}, Parse: aharonovBohm},
	{Name: "direction", Required: []string{"n"}, Brings: []Extra{SolidAngle}, Parse: direction},
	{
		Name: "gauss-map", Optional: []string{"crease"}, Brings: []Extra{GaussCurvature, meanCurvature, SolidAngle},
		Arrays: []string{"principal_curvature1", "principal_curvature2", "principal_direction1",
			"principal_direction2"},
		Polyhedral: true, OnSheets: true, Parse: gaussMap,
	},
	{
		Name: "hamiltonian", Required: []string{"h"}, Optional: []string{"bands"},
		Brings: []Extra{energies, berryCurvature}, Parse: hamiltonian,
	},
	{
		Name: "lattice", Optional: []string{"r", "euler", "symmetry", "boundary"}, Brings: []Extra{coframe},
		Arrays: []string{"nye", "misorientation", "disclination", "grain"}, Polyhedral: true, Parse: crystalLattice,
	},
	{
		Name: "levi-civita", Optional: []string{"symmetry"}, Brings: []Extra{GaussCurvature},
		Polyhedral: true, OnSheets: true, Parse: leviCivita,
	},
	{Name: "magnetic", Required: []string{"b"}, Parse: magnetic},
	{Name: "metric", Required: []string{"g"}, Arrays: []string{"ricci", "scalar_curvature"}, Parse: metric},
	{Name: "monopole", Required: []string{"charge"}, Parse: monopole},
	{Name: "orientation", Parse: orientation},
	{Name: "potential", Optional: []string{"dx", "dy", "dz"}, Parse: potential},
	{Name: "projector", Required: []string{"p"}, Parse: ofMatrix("p", smoothconn.Projector)},
	{Name: "sphere", Parse: sphere},
	{Name: "trivial", Optional: []string{"rank", "complex"}, Parse: trivial},
}

// Names lists the kinds, in alphabetical order.
func Names() (names []string) {
	for _, k := range table {
		names = append(names, k.Name)
	}
	return names
}

// Find returns the kind with the given name, or the zero Kind and false.
func Find(name string) (Kind, bool) {
	i := slices.IndexFunc(table, func(k Kind) bool { return k.Name == name })
	if i < 0 {
		return Kind{}, false
	}
	return table[i], true
}

// Keys lists the parameters of k.
func (k Kind) Keys() []string { return slices.Concat(k.Required, k.Optional) }

// Writes reports whether k gives a cochain or an array of this name.
func (k Kind) Writes(name string) bool {
	stem := strings.TrimRight(name, "0123456789")
	isNamed := func(e Extra) bool { return e.Name == stem && e.Numbered == (stem != name) }
	return slices.Contains(k.Arrays, name) || slices.ContainsFunc(k.Brings, isNamed)
}

// Parameters are the values that a case gives to a connection. Their errors have the place of the key.
type Parameters interface {
	Has(key string) bool
	Text(key string) string
	Bool(key string) (bool, error)
	Number(key string) (float64, error)
	Integer(key string) (int, error)
	// Array reads a formula, a vector of them, or a square matrix by rows.
	Array(key string) (smoothconn.Kind, []formula.Expr, error)
	// Potential reads all the parameters as the terms of an endomorphism-valued form. It is nil if there are none.
	Potential() (*smoothconn.Form, error)
	// FormRank is the size of the case's earliest bundle-valued form, or 1.
	FormRank() int
	// Errorf returns an error at the key or, if that is absent, at the connection.
	Errorf(key, format string, args ...any) error
}

// A Connection is a kind with its parameters read. It has either Smooth or Build.
type Connection struct {
	Smooth *smoothconn.Connection
	Build  Builder
	// Pointwise tells that Build needs nothing but the points of a group's own cells.
	Pointwise bool
	// Complex asks for complex fibres, even if Smooth is real.
	Complex bool
	// Count is the number of cochains in a Numbered extra.
	Count int
	// Metric has the 3×3 matrix by rows that gives lengths, or is nil for those of space.
	Metric []formula.Expr
	// Arrays, if not nil, samples arrays of a smooth connection on the top simplices.
	Arrays func(ctx context.Context, t *discretize.Triangulation, bend []formula.Expr) ([]mesh.Field, error)
}

// A Builder makes a bundle on t, whose vertices have not been through opt.Map.
type Builder func(ctx context.Context, t *discretize.Triangulation, opt discretize.Options) (*Built, error)

// An Extra is a real cochain that a connection brings. Results may use it, and archives keep it.
type Extra struct {
	Name   string
	Kind   bundle.Kind
	Degree int
	// Numbered tells that there are several: Name0, Name1, and so on.
	Numbered bool
}

func (e Extra) number(i int) Extra { return Extra{Name: e.Name + strconv.Itoa(i), Degree: e.Degree} }

// Extras lists one by one what the connection c of kind k brings.
func (k Kind) Extras(c *Connection) (list []Extra) {
	for _, e := range k.Brings {
		if !e.Numbered {
			list = append(list, e)
			continue
		}
		for i := range c.Count {
			list = append(list, e.number(i))
		}
	}
	return list
}

// IsExtra reports whether some kind brings a cochain of this name and degree.
func IsExtra(name string, degree int) bool {
	stem := strings.TrimRight(name, "0123456789")
	extra := Extra{Name: stem, Degree: degree, Numbered: stem != name}
	return slices.ContainsFunc(table, func(k Kind) bool { return slices.Contains(k.Brings, extra) })
}
