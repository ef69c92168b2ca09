package nastran

import (
	"fmt"
	"slices"

	"github.com/dvb/dvb/internal/limits"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/linalg/affine"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// maxSystemDepth bounds a chain of systems that are each defined in the next.
const maxSystemDepth = 1000

// A system of coordinates is defined by its origin A, a point B on its z axis, and a point C in its xz plane.
type system struct {
	// form is R, C or S, for (x, y, z), (r, θ, z), and (r, θ from the z axis, φ). Angles are in degrees.
	form byte
	// The three points are the grids, if those are given, and otherwise the points in the system parent.
	grids  [3]int32
	points [3][3]float64
	parent int32

	// frame takes its rectangular coordinates to the basic system, once resolved.
	frame               affine.Map
	resolving, resolved bool
}

// readSystemOfGrids reads CID, G1, G2, G3, once or twice.
func (r *reader) readSystemOfGrids(c *card) {
	for i := 0; i == 0 || i == 4 && len(c.field(i)) > 0; i += 4 {
		r.part.define(c, c.id(i), system{form: c.name[5], grids: [3]int32{c.id(i + 1), c.id(i + 2), c.id(i + 3)}})
	}
}

// readSystemOfPoints reads CID, RID, A, B, C.
func (r *reader) readSystemOfPoints(c *card) {
	points := [3][3]float64{c.triple(2), c.triple(5), c.triple(8)}
	r.part.define(c, c.optional(0, 0), system{form: c.name[5], parent: c.optional(1, 0), points: points})
}

func (p *part) define(c *card, id int32, s system) {
	if old := p.systems[id]; old != nil && *old != s {
		c.failf("the coordinate system %d is defined twice, in different ways", id)
	}
	p.systems[id] = &s
}

// system returns the number of the system that point i is given in.
func (p *part) system(i int) int32 {
	if p.systemOf[i] == blank {
		return p.usualSystem
	}
	return p.systemOf[i]
}

// place takes the points to the basic system.
func (p *part) place() error {
	given := p.Points
	for i := range p.systemOf {
		if p.system(i) == 0 {
			continue
		}
		if &given[0] == &p.Points[0] {
			given = slices.Clone(p.Points)
		}
		x, err := p.basic(given, p.system(i), [3]float64(given[3*i:]), 0)
		if err != nil {
			return fmt.Errorf("GRID %d: %w", p.PointIDs[i], err)
		}
		if !linalg.Finite(x[:]) {
			return fmt.Errorf("GRID %d has no finite place in the basic system", p.PointIDs[i])
		}
		copy(p.Points[3*i:], x[:])
	}
	return nil
}

// basic returns the point with the coordinates x in the system id. given has the grids' coordinates as on their cards.
func (p *part) basic(given []float64, id int32, x [3]float64, depth int) (vec.Point, error) {
	if id == 0 {
		return x, nil
	}
	s := p.systems[id]
	if s == nil {
		return vec.Point{}, fmt.Errorf("no CORD1 or CORD2 card defines the coordinate system %d", id)
	}
	if !s.resolved {
		if err := p.resolve(given, id, depth+1); err != nil {
			return vec.Point{}, err
		}
	}
	return s.frame.Move(rectangular(s.form, x)), nil
}

// resolve finds the origin and the axes of a system: z along B − A, y along z × (C − A), and x = y × z.
func (p *part) resolve(given []float64, id int32, depth int) error {
	s := p.systems[id]
	if s.resolving {
		return fmt.Errorf("the coordinate system %d is defined in terms of itself", id)
	}
	s.resolving = true
	err := limits.AtMost("nested coordinate systems", depth, maxSystemDepth)
	var abc [3]vec.Point
	for k := 0; k < len(abc) && err == nil; k++ {
		parent, x := s.parent, s.points[k]
		if s.grids[k] != 0 {
			i := int(p.grids.Find(int64(s.grids[k])))
			if i < 0 {
				return fmt.Errorf("the coordinate system %d names GRID %d, which the deck lacks", id, s.grids[k])
			}
			parent, x = p.system(i), [3]float64(given[3*i:])
		}
		abc[k], err = p.basic(given, parent, x, depth)
	}
	if err != nil {
		return err
	}
	z, toC := vec.Unit(vec.Sub(abc[1], abc[0])), vec.Unit(vec.Sub(abc[2], abc[0]))
	normal := vec.Cross(z, toC)
	if !(vec.Norm(normal) > 1e-12) {
		return fmt.Errorf("the three points of the coordinate system %d lie on a line", id)
	}
	y := vec.Unit(normal)
	s.frame, s.resolved = affine.Frame(abc[0], vec.Cross(y, z), y, z), true
	return nil
}

func rectangular(form byte, x [3]float64) [3]float64 {
	sinθ, cosθ := affine.SinCos(x[1])
	switch form {
	case 'C':
		return [3]float64{x[0] * cosθ, x[0] * sinθ, x[2]}
	case 'S':
		sinφ, cosφ := affine.SinCos(x[2])
		return [3]float64{x[0] * sinθ * cosφ, x[0] * sinθ * sinφ, x[0] * cosθ}
	}
	return x
}
