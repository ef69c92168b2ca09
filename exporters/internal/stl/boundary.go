package stl

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/exporters/internal/polygon"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
)

// addIfExposed adds a face that belongs to one solid cell only, facing away from it.
func (s *surface) addIfExposed(equal []polygon.Side) {
	solids, solid, cover := 0, polygon.Side{}, int32(-1)
	for _, f := range equal {
		if s.m.Types[f.Owner].Dimension() == 3 {
			solids, solid = solids+1, f
		} else if cover < 0 || f.Owner < cover {
			cover = f.Owner
		}
	}
	if solids != 1 {
		return
	}
	loop := polygon.Compact(polygon.Face(nil, s.m, int(solid.Owner), int(solid.Index)))
	if inverted(s.m, int(solid.Owner)) {
		slices.Reverse(loop)
	}
	if cover < 0 {
		cover = solid.Owner
	}
	s.add(loop, cover)
}

// inverted reports whether a solid cell has negative volume: Σ (p − origin)·area over its faces.
func inverted(m *mesh.Mesh, c int) bool {
	origin, volume := submesh.Point(m.Points, m.Cell(c)[0]), 0.0
	var loop []int32
	for k := range polygon.NumFaces(m, c) {
		loop = polygon.Compact(polygon.Face(loop, m, c, k))
		area := polygon.Area(m.Points, loop...)
		for _, p := range loop {
			volume += r3.Dot(r3.Sub(submesh.Point(m.Points, p), origin), area) / float64(len(loop))
		}
	}
	return volume < 0
}
