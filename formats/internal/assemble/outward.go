package assemble

import (
	"cmp"
	"slices"

	"github.com/dvb/dvb/formats/mesh/element"
)

// A Winder winds the faces of polyhedra, for files that do not say which way they face. It reuses its memory.
type Winder struct {
	edges []halfEdge
	// turned is 1 for a face that keeps its direction, -1 for one that is reversed, and 0 until that is known.
	turned []int8
	queue  []int
}

// A halfEdge is an edge of one face, which runs along it from low to high if sense is 1, and back if it is -1.
type halfEdge struct {
	low, high int32
	face      int
	sense     int8
}

func newHalfEdge(faces [][]int32, f, k int) halfEdge {
	p, q := faces[f][k], faces[f][(k+1)%len(faces[f])]
	if p < q {
		return halfEdge{p, q, f, 1}
	}
	return halfEdge{q, p, f, -1}
}

func byEnds(a, b halfEdge) int { return cmp.Or(cmp.Compare(a.low, b.low), cmp.Compare(a.high, b.high)) }

// Outward reverses faces of one polyhedron until all run anticlockwise seen from outside.
func (w *Winder) Outward(points []float64, faces [][]int32) {
	if slices.ContainsFunc(faces, func(face []int32) bool { return len(face) == 0 }) {
		return
	}
	w.alike(faces)
	if element.Enclosed(points, faces) < 0 {
		for _, face := range faces {
			slices.Reverse(face)
		}
	}
}

// alike reverses faces until neighbors run along their common edge in opposite directions.
func (w *Winder) alike(faces [][]int32) {
	w.edges, w.turned = w.edges[:0], w.turned[:0]
	for f, face := range faces {
		w.turned = append(w.turned, 0)
		for k := range face {
			w.edges = append(w.edges, newHalfEdge(faces, f, k))
		}
	}
	slices.SortFunc(w.edges, byEnds)
	w.turned[0], w.queue = 1, append(w.queue[:0], 0)
	for next := 0; next < len(w.queue); next++ {
		f := w.queue[next]
		for k := range faces[f] {
			own := newHalfEdge(faces, f, k)
			i, _ := slices.BinarySearchFunc(w.edges, own, byEnds)
			for ; i < len(w.edges) && byEnds(w.edges[i], own) == 0 && w.edges[i].sense != 0; i++ {
				if other := w.edges[i]; w.turned[other.face] == 0 {
					w.turned[other.face] = -w.turned[f] * own.sense * other.sense
					w.queue = append(w.queue, other.face)
				}
				w.edges[i].sense = 0 // An edge is crossed once, however many faces have it.
			}
		}
	}
	for f, face := range faces {
		if w.turned[f] < 0 {
			slices.Reverse(face)
		}
	}
}
