package shapes

import (
	"math/rand/v2"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
)

// Renumber returns the same cells, in the same order, on shuffled points.
// Like the other changes here, it keeps only points and cells, and leaves m as it is.
func Renumber(rng *rand.Rand, m *mesh.Mesh) *mesh.Mesh {
	out, to := Union(m), rng.Perm(m.NumPoints())
	for from, i := range to {
		copy(out.Points[3*i:], m.Points[3*from:][:3])
	}
	for i, from := range m.Nodes {
		out.Nodes[i] = int32(to[from])
	}
	return out
}

// MixWinding reverses about half the cells of a mesh of linear simplices.
func MixWinding(rng *rand.Rand, m *mesh.Mesh) *mesh.Mesh {
	out := Union(m)
	for c := range out.Types {
		if cell := out.Cell(c); len(cell) > 1 && rng.IntN(2) == 0 {
			slices.Reverse(cell[:2])
		}
	}
	return out
}

// Move returns the mesh with f applied to every point.
func Move(m *mesh.Mesh, f func(p [3]float64) [3]float64) *mesh.Mesh {
	out := Union(m)
	for p := range slices.Chunk(out.Points, 3) {
		*(*[3]float64)(p) = f([3]float64(p))
	}
	return out
}

// Union returns the disjoint union of meshes.
func Union(parts ...*mesh.Mesh) *mesh.Mesh {
	out := &mesh.Mesh{}
	for _, m := range parts {
		first := len(out.Nodes)
		for c, t := range m.Types {
			out.AddCell(t, m.Cell(c)...)
		}
		for i := first; i < len(out.Nodes); i++ {
			out.Nodes[i] += int32(out.NumPoints())
		}
		out.Points = append(out.Points, m.Points...)
	}
	return out
}
