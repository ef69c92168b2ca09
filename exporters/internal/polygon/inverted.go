package polygon

import (
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
)

// Inverted reports whether a solid cell has negative volume: Σ (p − origin)·area over its faces.
func Inverted(m *mesh.Mesh, c int) bool {
	origin, volume := submesh.Point(m.Points, m.Cell(c)[0]), 0.0
	var loop []int32
	for k := range NumFaces(m, c) {
		loop = Compact(Face(loop, m, c, k))
		area := Area(m.Points, loop...)
		for _, p := range loop {
			volume += r3.Dot(r3.Sub(submesh.Point(m.Points, p), origin), area) / float64(len(loop))
		}
	}
	return volume < 0
}
