package smoothconn

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/internal/expr/smooth"
	"github.com/dvb/dvb/smoothconn/formula"
)

// grazing is the angle within which a segment counts as meeting a singular point or line.
const grazing = 1e-12

var errOrigin = errors.New("the path meets the origin, where the connection is singular")

func vec(p smooth.Point) r3.Vec { return r3.Vec{X: p[0], Y: p[1], Z: p[2]} }

// lineForm returns s times the 1×1 form that has these fixed formulas, each after its key.
func lineForm(s complex128, keysAndTexts ...string) *smooth.Form {
	terms := Terms{}
	for i := 0; i < len(keysAndTexts); i += 2 {
		terms[keysAndTexts[i]] = formula.MustParse(keysAndTexts[i+1])
	}
	f, _ := NewForm(connectionName, Endomorphism, terms)
	f, _ = f.Scale(s)
	return smooth.Open(f)
}

// lineBundle returns the complex line bundle with A = −i a and transport exp(−i ∫a).
func lineBundle(
	potential, curvature *smooth.Form, integral func(start, end r3.Vec) (float64, error),
) *smooth.Connection {
	return &smooth.Connection{
		Size: 1, Complex: true, Potential: potential, Curvature: curvature,
		Transport: func(start, end smooth.Point, u []complex128) error {
			phase, err := integral(vec(start), vec(end))
			u[0] = cmplx.Rect(1, -phase)
			return err
		},
	}
}

// Magnetic returns the line bundle of a uniform field b: A = −i a with a = b×x/2.
// The holonomy of a loop is exp(−i·flux).
func Magnetic(b [3]float64) *Connection {
	a := lineForm(complex(0, -b[0]/2), "dy", "-z", "dz", "y")
	a = combine(a, complex(0, -b[1]/2), lineForm(1, "dz", "-x", "dx", "z"))
	a = combine(a, complex(0, -b[2]/2), lineForm(1, "dx", "-y", "dy", "x"))
	return smooth.Seal[Connection](lineBundle(a, nil, func(p, q r3.Vec) (float64, error) {
		return r3.Dot(vec(b), r3.Cross(p, r3.Sub(q, p))) / 2, nil
	}))
}

// AharonovBohm returns the flat line bundle around a flux on the z axis: A = −i flux/(2π) dθ.
func AharonovBohm(flux float64) *Connection {
	a := lineForm(complex(0, -flux/(2*math.Pi)), "dx", "-y/(x^2 + y^2)", "dy", "x/(x^2 + y^2)")
	c := lineBundle(a, lineForm(0, "dxdy", "0"), func(p, q r3.Vec) (float64, error) {
		sin, cos := p.X*q.Y-p.Y*q.X, p.X*q.X+p.Y*q.Y
		if cos <= 0 && math.Abs(sin) <= -grazing*cos {
			return 0, errors.New("the path meets the z axis, where the connection is singular")
		}
		return flux / (2 * math.Pi) * math.Atan2(sin, cos), nil
	})
	c.Encloses = func(x []smooth.Point) bool {
		turn := func(i, j int) float64 { return x[i][0]*x[j][1] - x[i][1]*x[j][0] }
		return len(x) == 3 && turn(0, 1)*turn(1, 2) > 0 && turn(1, 2)*turn(2, 0) > 0
	}
	return smooth.Seal[Connection](c)
}

// Monopole returns the line bundle around the origin whose Chern number (i/2π)∫F
// over an outward surface is the charge. Transports are exact on the whole
// sphere. Forms are read in the gauge A = −i (charge/2)(1 − cos θ) dφ, in which a
// smooth section winds like exp(i·charge·φ) about the negative z axis.
func Monopole(charge int) *Connection {
	const r = "sqrt(x^2 + y^2 + z^2)"
	// Below the equator r + z cancels, and (x² + y²)/(r − z) does not.
	gauge := fmt.Sprintf("/(%s*(z < 0 ? (x^2 + y^2)/(%[1]s - z) : %[1]s + z))", r)
	s := complex(0, -float64(charge)/2)
	a := lineForm(s, "dx", "-y"+gauge, "dy", "x"+gauge)
	f := lineForm(s, "dydz", "x/"+r+"^3", "dzdx", "y/"+r+"^3", "dxdy", "z/"+r+"^3")
	c := lineBundle(a, f, func(p, q r3.Vec) (float64, error) {
		// The phase of ⟨p, q⟩ is half the solid angle between the north pole, p and q.
		p0, p1 := spinor(p)
		q0, q1 := spinor(q)
		overlap := complex(p0*q0, 0) + cmplx.Conj(p1)*q1
		if !(cmplx.Abs(overlap) > grazing) {
			return 0, errOrigin
		}
		return float64(charge) * cmplx.Phase(overlap), nil
	})
	c.Encloses = holdsOrigin
	return smooth.Seal[Connection](c)
}

// spinor returns (cos θ/2, exp(iφ) sin θ/2) for the direction of p, with φ = 0 on the axis.
func spinor(p r3.Vec) (float64, complex128) {
	rho, r := math.Hypot(p.X, p.Y), r3.Norm(p)
	large := math.Sqrt((1 + math.Abs(p.Z)/r) / 2)
	small, phase := rho/(2*r*large), complex(1, 0)
	if rho > grazing*r {
		phase = complex(p.X/rho, p.Y/rho)
	}
	if p.Z < 0 {
		large, small = small, large
	}
	return large, phase * complex(small, 0)
}

// holdsOrigin reports whether the origin lies in a tetrahedron or on a triangle.
func holdsOrigin(x []smooth.Point) bool {
	cross := func(i, j int) r3.Vec { return r3.Cross(vec(x[i]), vec(x[j])) }
	if len(x) == 3 {
		a, b, c := cross(0, 1), cross(1, 2), cross(2, 0)
		inPlane := math.Abs(r3.Dot(a, vec(x[2]))) <= grazing*r3.Norm(a)*r3.Norm(vec(x[2]))
		return inPlane && r3.Dot(a, b) > 0 && r3.Dot(b, c) > 0
	}
	volume := func(i, j, k int) float64 { return r3.Dot(cross(i, j), vec(x[k])) }
	v := volume(1, 2, 3)
	return v*volume(0, 3, 2) > 0 && v*volume(0, 1, 3) > 0 && v*volume(0, 2, 1) > 0
}

// Sphere returns the tangent bundle of the round spheres about the origin, with
// transport along great circles. Its forms have 3 components, and are projected.
func Sphere() *Connection {
	var p []formula.Expr
	for _, a := range "xyz" {
		for _, b := range "xyz" {
			text := fmt.Sprintf("-%c*%c/(x^2 + y^2 + z^2)", a, b)
			if a == b {
				text = "1 " + text
			}
			p = append(p, formula.MustParse(text)...)
		}
	}
	c, _ := Projector(p)
	smooth.Open(c).Transport, smooth.Open(c).Encloses = greatCircle, holdsOrigin
	return c
}

// greatCircle sets u to the rotation about start×end that takes the direction b of end to
// the direction a of start: two reflections, I − 2mmᵀ + 2abᵀ with m the unit vector midway.
func greatCircle(start, end smooth.Point, u []complex128) error {
	a, b := r3.Unit(vec(start)), r3.Unit(vec(end))
	if !(r3.Norm(r3.Add(a, b)) > grazing) {
		return errOrigin
	}
	point := func(v r3.Vec) smooth.Point { return smooth.Point{v.X, v.Y, v.Z} }
	to, from, m := point(a), point(b), point(r3.Unit(r3.Add(a, b)))
	for i := range 3 {
		for j := range 3 {
			u[3*i+j] = complex(2*(to[i]*from[j]-m[i]*m[j]), 0)
		}
		u[4*i]++
	}
	return nil
}
