package inp

import (
	"github.com/dvb/dvb/internal/linalg/affine"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// readPlacement reads the data of *INSTANCE: a translation, and then a rotation about an axis through two points.
func readPlacement(c *card) (affine.Map, error) {
	g := affine.Identity
	var values [7]float64
	for line, fields := range c.lines() {
		if err := parseReals(line, fields, values[:]); err != nil {
			return g, err
		}
		a, b, degrees := vec.Point(values[:]), vec.Point(values[3:]), values[6]
		switch {
		case len(fields) <= 3:
			g = affine.Translation(a).After(g)
		case len(fields) != len(values) || a == b && degrees != 0:
			return g, line.errorf("a rotation needs two different points and an angle")
		case degrees != 0:
			g = affine.Rotation(a, vec.Sub(b, a), degrees).After(g)
		}
	}
	return g, nil
}

// readSystem reads *SYSTEM: an origin, a point on the x axis, and a point in the xy plane. It may end after any.
func readSystem(c *card) (affine.Map, error) {
	var points []vec.Point
	for line, fields := range c.lines() {
		var values [6]float64
		if err := parseReals(line, fields, values[:]); err != nil {
			return affine.Identity, err
		}
		points = append(points, vec.Point(values[:]))
		if len(fields) > 3 {
			points = append(points, vec.Point(values[3:]))
		}
	}
	if len(points) < 2 {
		return affine.Translation(append(points, vec.Point{})[0]), nil
	}
	x, z := vec.Sub(points[1], points[0]), vec.Point{2: 1}
	if len(points) == 2 {
		x[2] = 0
	} else {
		z = vec.Cross(x, vec.Sub(points[2], points[0]))
	}
	if vec.Norm(x) == 0 || vec.Norm(z) == 0 {
		return affine.Identity, c.errorf("the points of *SYSTEM give no axes")
	}
	x, z = vec.Unit(x), vec.Unit(z)
	return affine.Frame(points[0], x, vec.Cross(z, x), z), nil
}
