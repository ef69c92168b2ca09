package surface

import (
	"cmp"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/internal/linalg/affine"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// A rotation is held by pointer, so that nil, the identity, costs nothing on a surface that is not periodic.
type rotation struct{ affine.Map }

func (r *rotation) apply(v r3.Vec) r3.Vec {
	if r == nil {
		return v
	}
	return vector(r.Turn(vec.Point{v.X, v.Y, v.Z}))
}

func (r *rotation) inverse() *rotation {
	if r == nil {
		return nil
	}
	return &rotation{r.Inverse()}
}

// after returns the rotation that does first, and then r.
func (r *rotation) after(first *rotation) *rotation {
	if r == nil || first == nil {
		return cmp.Or(r, first)
	}
	return &rotation{r.After(first.Map)}
}

// starTurns returns, for each corner of a periodic surface, the rotation that takes its triangle from its place in
// the star of the corner's vertex to its own place. It returns nil for a surface that is not periodic.
func starTurns(t *Surface) []*rotation {
	if t.Gluing == nil {
		return nil
	}
	turns := make([]*rotation, 3*t.Complex.Len(2))
	for c := range turns {
		own, inStar := t.corners(2, c/3), t.cornersAround(2, c/3, c%3)
		if own == inStar {
			continue
		}
		to, from := attitude(own), attitude(inStar)
		if to != nil && from != nil {
			turns[c] = to.after(from.inverse())
		}
	}
	return turns
}

// attitude returns the rotation that takes the x axis along the first side of a triangle, and
// the z axis to its normal. It is nil for a flat triangle.
func attitude(p [4][3]float64) *rotation {
	along := unitOr(r3.Sub(vector(p[1]), vector(p[0])), r3.Vec{})
	normal := r3.Cross(along, unitOr(r3.Sub(vector(p[2]), vector(p[0])), r3.Vec{}))
	if r3.Norm(normal) < thinnest {
		return nil
	}
	normal = r3.Unit(normal)
	x, z := vec.Point{along.X, along.Y, along.Z}, vec.Point{normal.X, normal.Y, normal.Z}
	return &rotation{affine.Frame(vec.Point{}, x, vec.Cross(z, x), z)}
}
