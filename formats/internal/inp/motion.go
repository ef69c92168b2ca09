package inp

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// A motion takes p to origin + p.X·axes[0] + p.Y·axes[1] + p.Z·axes[2]. Without axes it is a translation.
type motion struct {
	origin r3.Vec
	axes   []r3.Vec
}

func vec(coordinates []float64) r3.Vec {
	return r3.Vec{X: coordinates[0], Y: coordinates[1], Z: coordinates[2]}
}

// apply moves points in place.
func (m motion) apply(points []float64) {
	if m.axes == nil && m.origin == (r3.Vec{}) {
		return
	}
	for ; len(points) > 0; points = points[3:] {
		p := r3.Add(m.origin, m.turn(vec(points)))
		points[0], points[1], points[2] = p.X, p.Y, p.Z
	}
}

func (m motion) turn(p r3.Vec) r3.Vec {
	if m.axes == nil {
		return p
	}
	return r3.Add(r3.Add(r3.Scale(p.X, m.axes[0]), r3.Scale(p.Y, m.axes[1])), r3.Scale(p.Z, m.axes[2]))
}

// sincos takes degrees, and is exact for right angles.
func sincos(degrees float64) (sin, cos float64) {
	sin, cos = math.Sincos(math.Mod(degrees, 360) * math.Pi / 180)
	if math.Mod(degrees, 90) == 0 {
		return math.Round(sin), math.Round(cos)
	}
	return sin, cos
}

// rotation turns by an angle in degrees about the axis from a to b, by Rodrigues' formula.
func rotation(a, b r3.Vec, degrees float64) motion {
	axis := r3.Unit(r3.Sub(b, a))
	sin, cos := sincos(degrees)
	var m motion
	for _, e := range []r3.Vec{{X: 1}, {Y: 1}, {Z: 1}} {
		along := r3.Scale((1-cos)*r3.Dot(axis, e), axis)
		m.axes = append(m.axes, r3.Add(r3.Add(r3.Scale(cos, e), r3.Scale(sin, r3.Cross(axis, e))), along))
	}
	m.origin = r3.Sub(a, m.turn(a))
	return m
}

// readPlacement reads the data of *INSTANCE: a translation, and then a rotation about an axis through two points.
func readPlacement(c *card) (m motion, err error) {
	var values [7]float64
	for line, fields := range c.lines() {
		if err := parseReals(line, fields, values[:]); err != nil {
			return m, err
		}
		a, b, degrees := vec(values[:]), vec(values[3:]), values[6]
		switch {
		case len(fields) <= 3:
			m.origin = r3.Add(m.origin, a)
		case len(fields) != len(values) || a == b && degrees != 0:
			return m, line.errorf("a rotation needs two different points and an angle")
		case degrees != 0:
			turn := rotation(a, b, degrees)
			m = motion{r3.Add(turn.origin, turn.turn(m.origin)), turn.axes}
		}
	}
	return m, nil
}

// readSystem reads *SYSTEM: an origin, a point on the x axis, and a point in the xy plane. It may end after any.
func readSystem(c *card) (motion, error) {
	var points []r3.Vec
	for line, fields := range c.lines() {
		var values [6]float64
		if err := parseReals(line, fields, values[:]); err != nil {
			return motion{}, err
		}
		points = append(points, vec(values[:]))
		if len(fields) > 3 {
			points = append(points, vec(values[3:]))
		}
	}
	if len(points) < 2 {
		return motion{origin: append(points, r3.Vec{})[0]}, nil
	}
	x, z := r3.Sub(points[1], points[0]), r3.Vec{Z: 1}
	if len(points) == 2 {
		x.Z = 0
	} else {
		z = r3.Cross(x, r3.Sub(points[2], points[0]))
	}
	if r3.Norm(x) == 0 || r3.Norm(z) == 0 {
		return motion{}, c.errorf("the points of *SYSTEM give no axes")
	}
	x, z = r3.Unit(x), r3.Unit(z)
	return motion{points[0], []r3.Vec{x, r3.Cross(z, x), z}}, nil
}
