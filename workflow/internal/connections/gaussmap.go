package connections

import (
	"context"
	"fmt"
	"math"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/formats/mesh"
)

// usualCrease is the angle, in degrees, above which an edge is sharp. Pictures draw the same edges dark.
const usualCrease = 40.0

func gaussMap(p Parameters) (_ *Connection, err error) {
	crease := usualCrease
	if p.Has("crease") {
		if crease, err = p.Number("crease"); err != nil {
			return nil, err
		}
	}
	if crease <= 0 || crease > 180 {
		return nil, p.Errorf("crease", "expected an angle in degrees, above 0 and up to 180")
	}
	build := func(ctx context.Context, flat *discretize.Triangulation, opt discretize.Options) (*Built, error) {
		t, err := flat.Mapped(opt.Map)
		if err != nil {
			return nil, err
		}
		c, err := discretize.GaussMap(ctx, t, crease/180*math.Pi)
		if err != nil {
			return nil, err
		}
		cochains := map[Extra][]float64{
			GaussCurvature: oriented(t, c.Gauss), meanCurvature: oriented(t, c.Mean), SolidAngle: c.SolidAngles,
		}
		return &Built{Real: c.Bundle, Cochains: cochains, Arrays: principalArrays(c), Notes: c.Notes}, nil
	}
	return &Connection{Build: build}, nil
}

func principalArrays(c *discretize.Curvatures) (arrays []mesh.Field) {
	for k, values := range c.Principal {
		arrays = append(arrays, mesh.Field{Name: fmt.Sprint("principal_curvature", k+1), Components: 1, Values: values})
	}
	for k, vectors := range c.Directions {
		f := mesh.Field{Name: fmt.Sprint("principal_direction", k+1), Components: 3, Labels: []string{"x", "y", "z"}}
		for _, v := range vectors {
			f.Values = append(f.Values, v[:]...)
		}
		arrays = append(arrays, f)
	}
	return arrays
}
