package stl

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/exporters/internal/polygon"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/par"
)

// A side is a face of a solid cell, or a surface cell. It is known by its three lowest
// points, of which the lowest chooses its bucket.
type side struct {
	second, third int32
	cell, face    int32
}

// numFaces counts the faces of a solid, and a surface cell as its own one face.
func numFaces(m *mesh.Mesh, c int) int {
	if t := m.Types[c]; t == mesh.Polyhedron {
		return len(m.Faces[c])
	} else if t.Dimension() != 2 {
		return len(t.Faces())
	}
	return 1
}

// face returns the points of a face in the storage of loop, without the repeats of a collapsed cell.
func face(loop []int32, m *mesh.Mesh, c, k int) []int32 {
	switch t := m.Types[c]; {
	case t == mesh.Polyhedron:
		loop = append(loop[:0], m.Faces[c][k]...)
	case t.Dimension() == 2:
		loop = append(loop[:0], corners(m, c)...)
	default:
		loop = loop[:0]
		for _, corner := range t.Faces()[k] {
			loop = append(loop, m.Cell(c)[corner])
		}
	}
	if loop = slices.Compact(loop); len(loop) > 1 && loop[0] == loop[len(loop)-1] {
		return loop[:len(loop)-1]
	}
	return loop
}

// eachSide visits every face that has three or more points.
func eachSide(ctx context.Context, m *mesh.Mesh, visit func(lowest int32, s side)) error {
	var loop []int32
	for c := range m.Types {
		if c%(1<<16) == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		for k := range numFaces(m, c) {
			if loop = face(loop, m, c, k); len(loop) < 3 {
				continue
			}
			first, second, third := int32(math.MaxInt32), int32(math.MaxInt32), int32(math.MaxInt32)
			for _, p := range loop {
				first, second, third = min(first, p), min(second, max(first, p)), min(third, max(second, p))
			}
			visit(first, side{second, third, int32(c), int32(k)})
		}
	}
	return nil
}

// addBoundary adds each face that belongs to one solid cell only, facing away from it.
func (s *surface) addBoundary(ctx context.Context) error {
	m := s.m
	bounds := make([]int, m.NumPoints()+2)
	if err := eachSide(ctx, m, func(lowest int32, _ side) { bounds[lowest+2]++ }); err != nil {
		return err
	}
	for p := 1; p < len(bounds); p++ {
		bounds[p] += bounds[p-1]
	}
	sides := make([]side, bounds[len(bounds)-1])
	err := cmp.Or(eachSide(ctx, m, func(lowest int32, f side) {
		sides[bounds[lowest+1]] = f
		bounds[lowest+1]++
	}), par.For(ctx, m.NumPoints(), 4096, func(lo, hi int) error {
		for p := lo; p < hi; p++ {
			slices.SortFunc(sides[bounds[p]:bounds[p+1]], func(a, b side) int { return cmp.Compare(a.key(), b.key()) })
		}
		return nil
	}))
	for p := 0; p < m.NumPoints() && err == nil; p++ {
		for bucket := sides[bounds[p]:bounds[p+1]]; len(bucket) > 0; {
			n := 1
			for n < len(bucket) && bucket[n].key() == bucket[0].key() {
				n++
			}
			s.addIfExposed(bucket[:n])
			bucket = bucket[n:]
		}
	}
	return err
}

func (f side) key() int64 { return int64(f.second)<<32 | int64(f.third) }

func (s *surface) addIfExposed(equal []side) {
	solids, owner, cover := 0, side{}, int32(-1)
	for _, f := range equal {
		if s.m.Types[f.cell].Dimension() == 3 {
			solids, owner = solids+1, f
		} else if cover < 0 || f.cell < cover {
			cover = f.cell
		}
	}
	if solids != 1 {
		return
	}
	loop := face(nil, s.m, int(owner.cell), int(owner.face))
	if inverted(s.m, int(owner.cell)) {
		slices.Reverse(loop)
	}
	if cover < 0 {
		cover = owner.cell
	}
	s.add(loop, cover)
}

// inverted reports whether a solid cell has negative volume: Σ (p − origin)·area over its faces.
func inverted(m *mesh.Mesh, c int) bool {
	origin, volume := polygon.Point(m.Points, m.Cell(c)[0]), 0.0
	var loop []int32
	for k := range numFaces(m, c) {
		loop = face(loop, m, c, k)
		area := polygon.Area(m.Points, loop...)
		for _, p := range loop {
			volume += r3.Dot(r3.Sub(polygon.Point(m.Points, p), origin), area) / float64(len(loop))
		}
	}
	return volume < 0
}
