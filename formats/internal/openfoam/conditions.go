package openfoam

import (
	"errors"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/linalg/affine"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// constraints holds the types of patch that are also the condition of every field on them.
var constraints = map[string]bool{
	"empty": true, "wedge": true, "symmetry": true, "symmetryPlane": true, "cyclic": true, "cyclicSlip": true,
	"cyclicAMI": true, "cyclicACMI": true, "processor": true, "processorCyclic": true,
}

// patchValues returns the values of a cell field on a patch, given its condition d and its values in the cells.
// Where OpenFOAM computes them and does not store them, they are computed in the same way.
func (r *reader) patchValues(f *field, p *part, own *patch, d *dictionary, inner []float64) ([]float64, error) {
	width, kind := f.Components, d.word("type")
	if kind == "" && constraints[own.kind] {
		kind = own.kind
	}
	values := submesh.Rows(inner, width, p.owner[own.start:][:own.size])
	var err error
	switch kind {
	case "zeroGradient", "empty", "extrapolatedCalculated":
	case "noSlip":
		clear(values)
	case "slip", "symmetry", "symmetryPlane":
		r.shapeOf(p).reflect(own, values, width)
	case "wedge":
		r.shapeOf(p).turnToWedge(own, values, width)
	case "cyclic", "processorCyclic":
		err = r.interpolate(p, own, d, values, inner, width)
	default:
		values, err = r.storedValues(p, own, d, values, width)
	}
	if _, isUnknown := errors.AsType[unknownError](err); isUnknown || errors.Is(err, errNoValue) {
		assemble.Notef(r.m, "field %q has the values of the cells on patch %q, since %v", f.Name, own.group(), err)
		return submesh.Rows(inner, width, p.owner[own.start:][:own.size]), nil
	}
	return values, err
}

var errNoValue = errors.New("its condition stores none")

// storedValues returns the values that a condition gives, or those that follow from its gradient.
func (r *reader) storedValues(p *part, own *patch, d *dictionary, cells []float64, width int) ([]float64, error) {
	given := d.values("uniformValue")
	switch {
	case d.values("value") != nil:
		return tuples(d, "value", own.size, width)
	case len(given) == 1 && given[0].dict == nil, len(given) == 2 && given[0].word == "constant":
		return tuples(d, "uniformValue", own.size, width)
	case d.values("gradient") == nil:
		return nil, errNoValue
	}
	gradient, err := tuples(d, "gradient", own.size, width)
	for i, g := range gradient {
		cells[i] += g * r.shapeOf(p).depth(own.start+i/width)
	}
	return cells, err
}

// interpolate turns the values in the cells at a cyclic patch into those on its faces. They lie between that cell
// and the one across, whose values a processor stores if another has that cell.
func (r *reader) interpolate(p *part, own *patch, d *dictionary, values, inner []float64, width int) (err error) {
	here := r.shapeOf(p)
	there := here
	if own.kind == "processorCyclic" {
		if there, err = r.shapeOfRank(own.entries.integer("neighbProcNo")); err != nil {
			return err
		}
	}
	facing := there.facing(own, p.polyMesh, p.rank)
	if facing == nil {
		return errNoValue
	}
	var across []float64
	if own.kind == "cyclic" {
		across = submesh.Rows(inner, width, p.owner[facing.start:][:own.size])
		turn(across, width, here.cyclicRotation(own, facing))
	} else if across, err = r.storedValues(p, own, d, slices.Clone(values), width); err != nil {
		return err
	}
	for i := range own.size {
		near, far := here.depth(own.start+i), there.depth(facing.start+i)
		for k := i * width; k < (i+1)*width; k++ {
			values[k] += near / (near + far) * (across[k] - values[k])
		}
	}
	return nil
}

// A shape is a processor's mesh with its coordinates.
type shape struct {
	*polyMesh
	coordinates []float64
	sides       assemble.Table
}

func (r *reader) shapeOf(p *part) *shape {
	if r.shapes[p.rank] == nil {
		r.shapes[p.rank] = &shape{polyMesh: p.polyMesh, coordinates: r.points[slices.Index(r.parts, p)]}
	}
	return r.shapes[p.rank]
}

// shapeOfRank reads the mesh of a processor if that is not among the parts.
func (r *reader) shapeOfRank(rank int) (*shape, error) {
	i := slices.Index(r.ranks, rank)
	switch {
	case rank < 0 || rank >= len(r.processors):
		return nil, errNoValue
	case i >= 0:
		return r.shapeOf(r.parts[i]), nil
	case r.shapes[rank] != nil:
		return r.shapes[rank], nil
	}
	points, err := r.readPoints(rank)
	if err != nil {
		return nil, err
	}
	m, err := r.readPolyMesh(rank, len(points)/3)
	if err != nil {
		return nil, err
	}
	r.shapes[rank] = &shape{polyMesh: m, coordinates: points}
	return r.shapes[rank], nil
}

// face returns the centroid and the vector area of a face, as a fan of triangles about the mean of its points.
func (s *shape) face(f int) (centroid, area vec.Point) {
	loop := s.faces.Row(f)
	at := func(k int) vec.Point { return vec.Point(s.coordinates[3*int(loop[k%len(loop)]):]) }
	var mean, moment vec.Point
	for k := range loop {
		mean = vec.AddScaled(mean, 1/float64(len(loop)), at(k))
	}
	total := 0.0
	for k := range loop {
		a, b := vec.Sub(at(k), mean), vec.Sub(at(k+1), mean)
		twice := vec.Cross(a, b)
		area, total = vec.AddScaled(area, 0.5, twice), total+vec.Norm(twice)
		moment = vec.AddScaled(moment, vec.Norm(twice)/3, vec.AddScaled(a, 1, b))
	}
	if total == 0 {
		return mean, area
	}
	return vec.AddScaled(mean, 1/total, moment), area
}

// depth returns how far the centroid of a face's owner lies behind it. The cell is a pyramid on each face, with the
// apex at the mean of their centroids.
func (s *shape) depth(f int) float64 {
	if s.sides.Offsets == nil {
		s.sides = assemble.SidesOf(s.cells, s.owner, s.neighbor)
	}
	sides := s.sides.Row(int(s.owner[f]))
	var apex, moment vec.Point
	for _, side := range sides {
		centroid, _ := s.face(int(max(side, ^side)))
		apex = vec.AddScaled(apex, 1/float64(len(sides)), centroid)
	}
	total := 0.0
	for _, side := range sides {
		centroid, area := s.face(int(max(side, ^side)))
		height := vec.Sub(centroid, apex)
		volume := vec.Dot(area, height)
		if side < 0 {
			volume = -volume
		}
		moment, total = vec.AddScaled(moment, 0.75*volume, height), total+volume
	}
	centroid, area := s.face(f)
	return vec.Dot(vec.Unit(area), vec.AddScaled(vec.Sub(centroid, apex), -1/total, moment))
}

// area returns the vector area of a patch.
func (s *shape) area(p *patch) (sum vec.Point) {
	for i := range p.size {
		_, area := s.face(p.start + i)
		sum = vec.AddScaled(sum, 1, area)
	}
	return sum
}

// reflect replaces each value by the mean of itself and its mirror image in its face.
func (s *shape) reflect(p *patch, values []float64, width int) {
	for i := 0; i < p.size && width > 1; i++ {
		_, area := s.face(p.start + i)
		if vec.Norm(area) == 0 {
			continue
		}
		n := vec.Unit(area)
		axis := func(k int) (e vec.Point) {
			e[k] = 1
			return vec.AddScaled(e, -2*n[k], n)
		}
		tuple := values[i*width:][:width]
		image := slices.Clone(tuple)
		turn(image, width, affine.Frame(vec.Point{}, axis(0), axis(1), axis(2)))
		for k := range tuple {
			tuple[k] = (tuple[k] + image[k]) / 2
		}
	}
}

// turnToWedge turns values from the middle of an axisymmetric case, which is a plane of two axes, to one of its sides.
func (s *shape) turnToWedge(p *patch, values []float64, width int) {
	normal := vec.Unit(s.area(p))
	var middle vec.Point
	for k, x := range normal {
		middle[k] = math.Copysign(max(math.Abs(x)-0.5, 0), x)
	}
	turn(values, width, rotation(middle, normal, vec.Cross(middle, normal)))
}

// cyclicRotation returns the rotation that lays the facing patch on p.
func (s *shape) cyclicRotation(p, facing *patch) affine.Map {
	const matchTolerance = 1e-4
	from, to := vec.Unit(vec.Scale(-1, s.area(facing))), vec.Unit(s.area(p))
	if axis, err := tuples(p.entries, "rotationAxis", 1, 3); err == nil {
		return rotation(from, to, vec.Point(axis))
	} else if p.entries.word("transform") == "translational" || vec.Distance(from, to) < matchTolerance {
		return affine.Identity
	}
	return rotation(from, to, vec.Cross(from, to))
}

// rotation returns that about an axis which takes one direction closest to another.
func rotation(from, to, axis vec.Point) affine.Map {
	if !(vec.Norm(axis) > 0) {
		return affine.Identity
	}
	axis = vec.Unit(axis)
	from, to = vec.Cross(axis, from), vec.Cross(axis, to)
	angle := math.Atan2(vec.Dot(axis, vec.Cross(from, to)), vec.Dot(from, to))
	return affine.Rotation(vec.Point{}, axis, angle*180/math.Pi)
}

// entries gives the component that holds each entry of a tensor, by the number of components.
var entries = map[int][3][3]int{6: {{0, 1, 2}, {1, 3, 4}, {2, 4, 5}}, 9: {{0, 1, 2}, {3, 4, 5}, {6, 7, 8}}}

// turn replaces each vector v by Rv, and each tensor T by RTRᵀ.
func turn(values []float64, width int, by affine.Map) {
	at := entries[width]
	for i := 0; i < len(values) && width > 1; i += width {
		tuple := values[i : i+width]
		if width == 3 {
			*(*vec.Point)(tuple) = by.Turn(vec.Point(tuple))
			continue
		}
		var rows [3]vec.Point
		for j := range rows {
			rows[j] = by.Turn(vec.Point{tuple[at[j][0]], tuple[at[j][1]], tuple[at[j][2]]})
		}
		for k := range 3 {
			for j, x := range by.Turn(vec.Point{rows[0][k], rows[1][k], rows[2][k]}) {
				tuple[at[j][k]] = x
			}
		}
	}
}
