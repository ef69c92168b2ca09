package pipeline

import (
	"context"
	"fmt"
	"math"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/expr/symbolic"
)

// revolve changes nothing. It refuses a mesh that is no section of a body of revolution.
func revolve(_ context.Context, f *Frame) (*mesh.Mesh, error) {
	axis := f.Case.Axis()
	if axis == "" {
		return f.Mesh, nil
	}
	if adjacency.Space(f.Mesh) == 3 {
		return nil, fmt.Errorf("%s: Options.Axisymmetric needs a mesh in a plane z = const", f.Path)
	}
	// A point of the axis may be off it by the rounding of six digits.
	_, low, high := f.radii()
	if min(-low, high) > 1e-5*(high-low) {
		return nil, fmt.Errorf("%s: the mesh lies on both sides of the %s axis, from %.6g to %.6g; "+
			"Options.Axisymmetric needs one half of the section", f.Path, axis, low, high)
	}
	return f.Mesh, nil
}

// radii returns the coordinate that is the radius, and its range on the cells.
func (f *Frame) radii() (radial int, low, high float64) {
	if f.Case.Axis() == "x" {
		radial = 1
	}
	bounds := element.NoBounds()
	bounds.AddRows(f.Mesh.Points, f.Mesh.Nodes...)
	return radial, bounds.Low[radial], bounds.High[radial]
}

// Girth returns the factor from a size on the mesh to one on the body: 2πr for a body of revolution, and otherwise 1.
func (f *Frame) Girth() *symbolic.Node {
	if f.Case.Axis() == "" || f.Mesh == nil {
		return symbolic.Const(1)
	}
	radial, low, high := f.radii()
	return symbolic.Mul(symbolic.Const(math.Copysign(2*math.Pi, low+high)), symbolic.Input(radial))
}
