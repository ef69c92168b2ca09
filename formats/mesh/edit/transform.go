package edit

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/linalg/affine"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/spell"
)

// Scale returns m with its coordinates multiplied by a factor. Fields keep their values, whatever their units.
func Scale(m *mesh.Mesh, factor float64) (*mesh.Mesh, error) {
	if factor == 0 {
		return nil, errors.New("a factor of 0 leaves no mesh")
	}
	scaled, err := transform(m, affine.Scaling(factor))
	if err == nil && factor < 0 { // In space that is a mirror.
		return Move(m, scaled.Points)
	}
	return scaled, err
}

// Rotate returns m turned about an axis through the origin, by an angle in degrees and the right-hand rule. Its
// vectors and tensors, as [mesh.Field.Meaning] tells them, turn with it; those of the plane get the components of
// space if they leave it. A note names the fields that were taken for such by a guess, and the lists that stay.
func Rotate(m *mesh.Mesh, axis [3]float64, degrees float64) (*mesh.Mesh, error) {
	length := vec.Distance(axis, vec.Point{})
	if !linalg.Finite([]float64{length, 1 / length, degrees}) {
		return nil, fmt.Errorf("there is no turn by %g degrees about %g", degrees, axis)
	}
	g := affine.Rotation(vec.Point{}, vec.Scale(1/length, axis), degrees)
	out, err := transform(m, g)
	if err != nil {
		return nil, err
	}
	notes := turnFields(out, g)
	if g.Linear[8] == -1 && m.Dimension() == 2 && adjacency.Space(m) == 2 {
		notes = append(notes, "the plane mesh is turned over, so its cells run the other way round; "+
			"a mirror would keep their sense")
	}
	return submesh.Noted(out, notes...), nil
}

// transform returns m on the images of its points. The motion h of a periodic link becomes g∘h∘g⁻¹.
func transform(m *mesh.Mesh, g affine.Map) (*mesh.Mesh, error) {
	out := *m
	out.Points, out.Periodic = slices.Clone(m.Points), slices.Clone(m.Periodic)
	g.MoveAll(out.Points)
	for i, link := range m.Periodic {
		if link.Affine != nil {
			out.Periodic[i].Affine = g.After(affine.FromMatrix(link.Affine)).After(g.Inverse()).Matrix()
		}
	}
	return &out, checkFinite(m, out.Points)
}

// Warp returns the deformed shape: m with each point moved by a factor times a vector field on the points. Of a list of
// degrees of freedom it takes the translations. A point that has no value stays, with a note. The rest is as in [Move].
func Warp(m *mesh.Mesh, name string, factor float64) (*mesh.Mesh, error) {
	f, along, err := displacement(m, name)
	if err != nil {
		return nil, err
	}
	points, gaps := slices.Clone(m.Points), 0
	for p := range m.NumPoints() {
		var shift vec.Point
		for d, component := range along {
			if component >= 0 {
				shift[d] = f.At(p, component)
			}
		}
		if slices.ContainsFunc(shift[:], math.IsNaN) {
			gaps++
			continue
		}
		linalg.AddScaled(points[3*p:][:3], factor, shift[:])
	}
	moved, err := Move(m, points)
	if err != nil || gaps == 0 {
		return moved, err
	}
	note := fmt.Sprintf("%q has no value at %d of the points, which stay where they are", name, gaps)
	return submesh.Noted(moved, note), nil
}

// displacement finds a point field, and its component along each axis or −1.
func displacement(m *mesh.Mesh, name string) (f *mesh.Field, along [3]int, err error) {
	var known []string
	for i := range m.PointFields {
		known = append(known, m.PointFields[i].Name)
	}
	i := slices.Index(known, name)
	if i < 0 {
		return nil, along, spell.Unknown("point field", name, known)
	}
	f = &m.PointFields[i]
	if along, _, ok := f.Motion(); ok {
		return f, along, nil
	}
	if kind := f.Meaning().Kind; kind != mesh.Vector || f.Components > 3 {
		return nil, along, fmt.Errorf("%q is a %s, and not a vector of two or three components", name, kind)
	}
	return f, axesOf(f), nil
}

// axesOf returns the component along each axis of a vector of two or three, or −1.
func axesOf(f *mesh.Field) [3]int {
	if f.Components == 2 {
		return [3]int{0, 1, -1}
	}
	return [3]int{0, 1, 2}
}
