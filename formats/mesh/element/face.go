package element

import (
	"slices"
	"sync"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// A Face is a vertex, an edge or a face of a cell, as a cell of its own.
type Face struct {
	*Basis
	// Of gives the place among the cell's nodes of each node of the face.
	Of []int
}

type faceKey struct {
	cell, shape mesh.CellType
	corners     [4]int
	spacing     Spacing
}

var faces sync.Map // faceKey to *Face

// Face returns the face of the given linear shape at the given corners, with all the nodes that the cell has on it.
// Its corners may start elsewhere, but run the same way round.
func (b *Basis) Face(shape mesh.CellType, corners [4]int) *Face {
	key := faceKey{b.Type, shape, corners, b.spacing}
	if known, ok := faces.Load(key); ok {
		return known.(*Face)
	}
	best := b.richestFace(shape, corners)
	if shape == mesh.Quad {
		// A quad6 has its nodes on two given sides.
		turned := b.richestFace(shape, [4]int{corners[1], corners[2], corners[3], corners[0]})
		if len(turned.Of) > len(best.Of) {
			best = turned
		}
	}
	faces.Store(key, best)
	return best
}

// richestFace returns the type with the most nodes that all fall on nodes of the cell.
func (b *Basis) richestFace(shape mesh.CellType, corners [4]int) *Face {
	order := b.Type.Order()
	for count := latticeSize(shape, order) + 1; count > shape.NumNodes(); count-- {
		t, ok := mesh.TypeOf(shape, order, count)
		if !ok {
			continue
		}
		face := &Face{Basis: b.spacing.Of(t)}
		for _, node := range face.Nodes {
			xi := b.Embed(shape, corners, node)
			isThere := func(p Point) bool { return vec.Norm(vec.AddScaled(p, -1, xi)) < slack }
			face.Of = append(face.Of, slices.IndexFunc(b.Nodes, isThere))
		}
		if !slices.Contains(face.Of, -1) {
			return face
		}
	}
	return &Face{Of(shape), slices.Clone(corners[:shape.NumNodes()])}
}

// Embed returns the reference point of the cell for a reference point of a face at the given corners.
func (b *Basis) Embed(shape mesh.CellType, corners [4]int, eta Point) Point {
	xi := b.Nodes[corners[0]]
	for i, axis := range b.FaceAxes(shape, corners) {
		xi = vec.AddScaled(xi, eta[i], axis)
	}
	return xi
}

// FaceAxes returns the reference axes of a face, within the reference cell.
func (b *Basis) FaceAxes(shape mesh.CellType, corners [4]int) (axes [3]Point) {
	if shape == mesh.Quad {
		corners[2] = corners[3]
	}
	for i := range shape.Dimension() {
		axes[i] = vec.AddScaled(b.Nodes[corners[i+1]], -1, b.Nodes[corners[0]])
	}
	return axes
}
