package surface

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/simplicial"
)

// opposite bounds |a + b| for two unit vectors that no one shortest arc joins.
const opposite = 1e-9

// DirectionBundle returns the pullback of the sphere's tangent bundle along n/‖n‖, where n has three components at
// each vertex of a complex of any dimension. The fibre at a vertex is the plane across n, and transport follows the
// shortest arc on the sphere.
//
// solidAngles has the signed area on the sphere of each triangle in its local order, which is also the angle of
// its holonomy. Over a closed surface they sum to 4π times the degree of n.
func DirectionBundle(
	t simplicial.Realization, n []float64,
) (e *bundle.Bundle[float64], solidAngles []float64, err error) {
	units, err := unitDirections(t, n)
	if err != nil {
		return nil, nil, err
	}
	x, planes := t.Complex, make([]plane, len(units))
	for v, unit := range units {
		planes[v] = planeAcross(unit)
	}
	transports := make([]float64, 0, 4*x.Len(1))
	for edge := range x.Len(1) {
		ends := x.Simplex(1, edge)
		to, from := planes[ends[0]], planes[ends[1]]
		if r3.Norm2(r3.Add(to.normal, from.normal)) <= opposite*opposite {
			return nil, nil, fmt.Errorf("the direction reverses along %s, so the mesh does not resolve it",
				t.Describe(1, edge))
		}
		u := to.transportFrom(from)
		transports = append(transports, u[:]...)
	}
	solidAngles = make([]float64, x.Len(2))
	for s := range solidAngles {
		v := x.Simplex(2, s)
		solidAngles[s] = solidAngle(units[v[0]], units[v[1]], units[v[2]])
	}
	e, err = planeBundle(x, transports, planes)
	return e, solidAngles, err
}

// unitDirections returns n/‖n‖ at each vertex.
func unitDirections(t simplicial.Realization, values []float64) ([]r3.Vec, error) {
	if len(values) != 3*t.Complex.Len(0) {
		return nil, fmt.Errorf("the direction has %d components for %d vertices", len(values), t.Complex.Len(0))
	}
	units := make([]r3.Vec, t.Complex.Len(0))
	for v := range units {
		value := vector([3]float64(values[3*v:]))
		length := r3.Norm(value)
		if length == 0 {
			return nil, fmt.Errorf("the direction is the zero vector at %s", t.Describe(0, v))
		}
		units[v] = r3.Vec{X: value.X / length, Y: value.Y / length, Z: value.Z / length}
	}
	return units, nil
}

// A plane is a fibre in space: a unit normal, and an orthonormal basis across it.
type plane struct{ normal, e1, e2 r3.Vec }

func planeAcross(normal r3.Vec) plane {
	e1, e2 := tangentFrame(normal)
	return plane{normal, e1, e2}
}

// transportFrom returns the matrix of the least rotation that takes q to p. On the vectors of q, that
// rotation agrees with the reflection along the sum of the two normals.
func (p plane) transportFrom(q plane) [4]float64 {
	mirror := q.e1
	if sum := r3.Add(p.normal, q.normal); r3.Norm2(sum) > opposite*opposite {
		mirror = unitOr(sum, mirror)
	}
	moved := r3.Sub(q.e1, r3.Scale(2*r3.Dot(q.e1, mirror), mirror))
	image := unitOr(r3.Vec{X: r3.Dot(p.e1, moved), Y: r3.Dot(p.e2, moved)}, r3.Vec{X: 1})
	hand := p.hand() * q.hand()
	return [4]float64{image.X, -hand * image.Y, image.Y, hand * image.X}
}

// hand is +1 if the basis turns anticlockwise about the normal, and −1 if not.
func (p plane) hand() float64 { return math.Copysign(1, r3.Dot(p.normal, r3.Cross(p.e1, p.e2))) }

// planeBundle returns the bundle with the given fibre at each vertex.
func planeBundle(x *simplicial.Complex, transports []float64, planes []plane) (*bundle.Bundle[float64], error) {
	e, err := bundle.New(x, 2, transports)
	if err != nil {
		return nil, err
	}
	frames := make([]float64, 0, 6*len(planes))
	for _, p := range planes {
		frames = append(frames, p.e1.X, p.e2.X, p.e1.Y, p.e2.Y, p.e1.Z, p.e2.Z)
	}
	return e.WithFrames(3, frames)
}

// solidAngle returns the signed area of the spherical triangle of three unit vectors:
// tan(Ω/2) = a·(b×c) / (1 + a·b + b·c + c·a). Differences keep the digits of a small one.
func solidAngle(a, b, c r3.Vec) float64 {
	volume := r3.Dot(a, r3.Cross(r3.Sub(b, a), r3.Sub(c, a)))
	return 2 * math.Atan2(volume, 1+r3.Dot(a, b)+r3.Dot(b, c)+r3.Dot(c, a))
}
