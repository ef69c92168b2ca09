// Package sample evaluates the position and the fields of a mesh, with their derivatives, at any point of a cell.
package sample

import (
	"errors"
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// A Place is where a field has its values.
type Place int

// The places, in the order in which a name is looked up.
const (
	OnPoints Place = iota
	OnCells
	OnCorners
)

// A Maker makes a field that a variable reads and the mesh lacks, such as a recovered one.
type Maker interface {
	// On returns the field on a mesh, or nil if that lacks what it is made from.
	On(m *mesh.Mesh) *mesh.Field
	Place() Place
	// ReadsNeighbours reports whether the values in a cell depend on the cells around it.
	ReadsNeighbours() bool
}

// Find returns the field that a variable reads on m, or nil.
func Find(m *mesh.Mesh, v symbolic.Variable) (*mesh.Field, Place) {
	if maker, ok := v.Maker.(Maker); ok {
		return maker.On(m), maker.Place()
	}
	for place, fields := range [][]mesh.Field{m.PointFields, m.CellFields, m.CornerFields} {
		for i := range fields {
			if fields[i].Name == v.Field && v.Index < fields[i].Components {
				return &fields[i], Place(place)
			}
		}
	}
	return nil, 0
}

// PlaceOf returns the place of [Find], and makes no field for it.
func PlaceOf(m *mesh.Mesh, v symbolic.Variable) Place {
	if maker, ok := v.Maker.(Maker); ok {
		return maker.Place()
	}
	_, place := Find(m, v)
	return place
}

// ReadsNeighbours reports whether the values of a variable in a cell depend on the cells around it.
func ReadsNeighbours(v symbolic.Variable) bool {
	maker, ok := v.Maker.(Maker)
	return ok && maker.ReadsNeighbours()
}

// A component is one column of a field.
type component struct {
	field *mesh.Field
	place Place
	index int
}

// at returns the value at node a of a cell.
func (c *component) at(m *mesh.Mesh, cell, a int) float64 {
	row := cell
	switch c.place {
	case OnPoints:
		row = int(m.Nodes[int(m.Offsets[cell])+a])
	case OnCorners:
		row = int(m.Offsets[cell]) + a
	}
	if c.field.Ints == nil {
		return c.field.Values[row*c.field.Components+c.index]
	}
	return c.field.At(row, c.index)
}

// A reading is a component or one of its derivatives.
type reading struct {
	component, order int
	// which is the axis of a first derivative, or the pair of a second.
	which int
	terms bool
}

// Fields are the variables of formulas, found in a mesh.
type Fields struct {
	Mesh      *mesh.Mesh
	Variables []symbolic.Variable
	// Order is the highest order of derivative among them.
	Order int

	spacing    element.Spacing
	components []component
	readings   []reading
}

// Bind finds each variable in m.
func Bind(m *mesh.Mesh, variables []symbolic.Variable) (*Fields, error) {
	f := &Fields{Mesh: m, Variables: variables, spacing: element.SpacingOf(m)}
	for _, v := range variables {
		field, place := Find(m, v)
		switch {
		case v.IsGeometric() && v.Order() > 0:
			return nil, errors.New("the normal has no derivative here")
		case v.IsGeometric():
			return nil, errors.New("a form cannot read the normal; flux(q) is the form of q·normal")
		case field == nil:
			return nil, fmt.Errorf("the mesh has no field %q with a component %d", v.Field, v.Index)
		case v.Order() > 2:
			return nil, fmt.Errorf("the field %q is differentiated %d times, and two is the limit", v.Field, v.Order())
		}
		c := component{field, place, v.Index}
		if !slices.Contains(f.components, c) {
			f.components = append(f.components, c)
		}
		r := reading{slices.Index(f.components, c), v.Order(), whichDerivative(v), v.Terms}
		f.readings = append(f.readings, r)
		f.Order = max(f.Order, v.Order())
	}
	return f, nil
}

func whichDerivative(v symbolic.Variable) int {
	var axes []int
	for axis, count := range v.By {
		axes = append(axes, slices.Repeat([]int{axis}, int(count))...)
	}
	switch len(axes) {
	case 0:
		return 0
	case 1:
		return axes[0]
	}
	return slices.Index(vec.Pairs[:], [2]int(axes))
}

// Place returns where variable i has its values.
func (f *Fields) Place(i int) Place { return f.components[f.readings[i].component].place }

// IsContinuous reports whether variable i has the same value from both sides of a facet.
func (f *Fields) IsContinuous(i int) bool { return f.Place(i) == OnPoints && f.readings[i].order == 0 }

// Degree bounds the degree of variable i within a flat cell of the given order.
func (f *Fields) Degree(i, order int) int {
	if f.Place(i) == OnCells {
		return 0
	}
	return max(0, order-f.readings[i].order)
}

// of returns the reading from the jet of its component.
func (r reading) of(j *element.Jet) float64 {
	switch r.order {
	case 0:
		return j.Value
	case 1:
		return j.First[r.which]
	}
	return j.Second[r.which]
}
