package lattice

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/num/quat"

	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// An Orientation is the rotation R that takes a vector's components in the crystal's axes to those in the sample's.
// The columns of R are the crystal's axes. Make one with [FromMatrix], [FromQuaternion] or [FromEuler].
type Orientation struct{ q quat.Number }

// slack is how far a matrix or a quaternion may be from a rotation. It allows for files with three digits.
const slack = 0.01

// FromQuaternion returns the rotation v ↦ q v q̄, for the unit quaternion q = w + xi + yj + zk.
func FromQuaternion(w, x, y, z float64) (Orientation, error) {
	q := quat.Number{Real: w, Imag: x, Jmag: y, Kmag: z}
	if !(math.Abs(quat.Abs(q)-1) <= slack) {
		return Orientation{}, fmt.Errorf("the quaternion has the length %.4g, and that of a rotation is 1", quat.Abs(q))
	}
	return unit(q), nil
}

// FromEuler returns R = Z(φ₁) X(Φ) Z(φ₂), for Bunge's angles in radians. His matrix g is Rᵀ.
func FromEuler(phi1, tilt, phi2 float64) Orientation {
	return about(vec.Point{2: phi1}).after(about(vec.Point{0: tilt})).after(about(vec.Point{2: phi2}))
}

// FromMatrix returns the orientation of R, which is given by rows.
func FromMatrix(r [9]float64) (Orientation, error) {
	var transpose, gap [9]float64
	linalg.Adjoint(3, 3, transpose[:], r[:])
	linalg.Mul(3, gap[:], transpose[:], r[:])
	linalg.AddIdentity(3, gap[:], -1)
	switch defect := linalg.Norm(gap[:]); {
	case !(defect <= slack):
		return Orientation{}, fmt.Errorf("the matrix is no rotation: it has ‖RᵀR − I‖ = %.3g", defect)
	case linalg.Det(3, r[:]) < 0:
		return Orientation{}, errors.New("the matrix is a reflection, and no rotation")
	}
	// This is 4qqᵀ. Its longest row gives q best, and one product with it takes that to the nearest rotation.
	outer := [16]float64{
		1 + r[0] + r[4] + r[8], r[7] - r[5], r[2] - r[6], r[3] - r[1],
		r[7] - r[5], 1 + r[0] - r[4] - r[8], r[1] + r[3], r[2] + r[6],
		r[2] - r[6], r[1] + r[3], 1 - r[0] + r[4] - r[8], r[5] + r[7],
		r[3] - r[1], r[2] + r[6], r[5] + r[7], 1 - r[0] - r[4] + r[8],
	}
	longest := 0
	for i := range 4 {
		if outer[5*i] > outer[5*longest] {
			longest = i
		}
	}
	var q [4]float64
	linalg.MulVec(4, q[:], outer[:], outer[4*longest:])
	return unit(quat.Number{Real: q[0], Imag: q[1], Jmag: q[2], Kmag: q[3]}), nil
}

// Matrix returns R by rows.
func (o Orientation) Matrix() [9]float64 {
	w, x, y, z := o.q.Real, o.q.Imag, o.q.Jmag, o.q.Kmag
	return [9]float64{
		1 - 2*(y*y+z*z), 2 * (x*y - w*z), 2 * (x*z + w*y),
		2 * (x*y + w*z), 1 - 2*(x*x+z*z), 2 * (y*z - w*x),
		2 * (x*z - w*y), 2 * (y*z + w*x), 1 - 2*(x*x+y*y),
	}
}

func unit(q quat.Number) Orientation { return Orientation{quat.Scale(1/math.Sqrt(dot(q, q)), q)} }

func dot(p, q quat.Number) float64 {
	return p.Real*q.Real + p.Imag*q.Imag + p.Jmag*q.Jmag + p.Kmag*q.Kmag
}

func (o Orientation) after(first Orientation) Orientation { return Orientation{quat.Mul(o.q, first.q)} }
func (o Orientation) inverse() Orientation                { return Orientation{quat.Conj(o.q)} }

// about returns the rotation about ω by its length.
func about(omega vec.Point) Orientation {
	sin, cos := math.Sincos(vec.Norm(omega) / 2)
	axis := vec.Scale(sin, vec.Unit(omega))
	return Orientation{quat.Number{Real: cos, Imag: axis[0], Jmag: axis[1], Kmag: axis[2]}}
}

// turnFrom returns the rotation vector ω, in the sample's axes, that takes another orientation to o.
func (o Orientation) turnFrom(other Orientation) vec.Point {
	q := o.after(other.inverse()).q
	axis := vec.Scale(math.Copysign(1, q.Real), vec.Point{q.Imag, q.Jmag, q.Kmag})
	return vec.Scale(2*math.Atan2(vec.Norm(axis), math.Abs(q.Real)), vec.Unit(axis))
}

// A Symmetry is the group of the rotations that take a crystal to itself.
type Symmetry string

// The symmetries.
const (
	// Cubic has the 24 rotations of a cube whose edges lie along the crystal's axes.
	Cubic Symmetry = "cubic"
	// Hexagonal has the 12 of a hexagonal prism whose axis c is the third, with a along the first or the second.
	Hexagonal Symmetry = "hexagonal"
	// None has only the identity.
	None Symmetry = "none"
)

// A pointGroup lists rotations, the identity first.
type pointGroup []Orientation

// group returns all products of two generators, or nil for an unknown symmetry.
func (s Symmetry) group() pointGroup {
	generators, known := map[Symmetry][]vec.Point{
		Cubic: {{2: math.Pi / 2}, {0: math.Pi / 2}}, Hexagonal: {{2: math.Pi / 3}, {0: math.Pi}}, None: nil,
	}[s]
	if !known {
		return nil
	}
	g := pointGroup{about(vec.Point{})}
	for i := 0; i < len(g); i++ {
		for _, generator := range generators {
			product := g[i].after(about(generator))
			if math.Abs(dot(g[g.nearest(product)].q, product.q)) < 0.999 {
				g = append(g, product)
			}
		}
	}
	return g
}

// nearest returns the index of the element that is the least angle from o.
func (g pointGroup) nearest(o Orientation) (index int) {
	best := 0.0
	for i, element := range g {
		if cos := math.Abs(dot(element.q, o.q)); cos > best {
			index, best = i, cos
		}
	}
	return index
}

// align returns the description R Uᵀ of the crystal o that is nearest to a reference, with the index of U.
// Its quaternion has the sign of the reference's, so that the two can be averaged.
func (g pointGroup) align(o, reference Orientation) (aligned Orientation, element int) {
	element = g.nearest(reference.inverse().after(o))
	aligned = o.after(g[element].inverse())
	aligned.q = quat.Scale(math.Copysign(1, dot(aligned.q, reference.q)), aligned.q)
	return aligned, element
}

// misorientation returns the least rotation vector from one crystal to another.
func (g pointGroup) misorientation(from, to Orientation) vec.Point {
	aligned, _ := g.align(to, from)
	return aligned.turnFrom(from)
}

// A mean gathers orientations that are close together, up to symmetry.
type mean struct{ sum quat.Number }

func (m *mean) add(g pointGroup, o Orientation) {
	if m.sum != (quat.Number{}) {
		o, _ = g.align(o, Orientation{m.sum})
	}
	m.sum = quat.Add(m.sum, o.q)
}

func (m *mean) orientation() Orientation { return unit(m.sum) }
