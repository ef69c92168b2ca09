package surface

import "gonum.org/v1/gonum/spatial/r3"

// A rotation has the images of the three axes. Nil is the identity.
type rotation [3]r3.Vec

func (r *rotation) apply(v r3.Vec) r3.Vec {
	if r == nil {
		return v
	}
	return r3.Add(r3.Add(r3.Scale(v.X, r[0]), r3.Scale(v.Y, r[1])), r3.Scale(v.Z, r[2]))
}

func (r *rotation) inverse() *rotation {
	if r == nil {
		return nil
	}
	return &rotation{
		{X: r[0].X, Y: r[1].X, Z: r[2].X}, {X: r[0].Y, Y: r[1].Y, Z: r[2].Y}, {X: r[0].Z, Y: r[1].Z, Z: r[2].Z},
	}
}

// after returns the rotation that does first, and then r.
func (r *rotation) after(first *rotation) *rotation {
	switch {
	case first == nil:
		return r
	case r == nil:
		return first
	}
	return &rotation{r.apply(first[0]), r.apply(first[1]), r.apply(first[2])}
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
	return &rotation{along, r3.Cross(normal, along), normal}
}
