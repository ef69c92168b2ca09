package assemble

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
)

// sampleSize is the most cells of one type by which its node order is judged.
const sampleSize = 256

// PlaceMidNodes is for formats whose writers differ on the order of the nodes after the corners. If those of a
// quadratic type plainly lie in another order, it is undone in every cell of the type. It returns such types.
func PlaceMidNodes(m *mesh.Mesh) (changed []mesh.CellType) {
	var quadratic [256][]int32
	for c, t := range m.Types {
		if t > mesh.Polyhedron && t.Order() == 2 {
			quadratic[t] = append(quadratic[t], int32(c))
		}
	}
	for t, cells := range quadratic {
		if cells == nil {
			continue
		}
		to := evidentOrder(misfits(m, cells))
		if to == nil {
			continue
		}
		changed = append(changed, mesh.CellType(t))
		for _, c := range cells {
			Permute(m.Cell(int(c))[mesh.CellType(t).Linear().NumNodes():], to)
		}
	}
	return changed
}

// Permute moves entry k of nodes to position to[k].
func Permute(nodes []int32, to []int) {
	var storage [32]int32
	for k, node := range append(storage[:0], nodes...) {
		nodes[to[k]] = node
	}
}

// misfits returns, for mid nodes k and j, the sum over a sample of cells of the squared
// distance from node k to where a straight cell has node j, in units of each cell's size.
func misfits(m *mesh.Mesh, cells []int32) [][]float64 {
	means := cornersAround(m.Types[cells[0]])
	misfit := make([][]float64, len(means))
	for k := range misfit {
		misfit[k] = make([]float64, len(means))
	}
	for i := 0; i < len(cells); i += 1 + len(cells)/sampleSize {
		cell := m.Cell(int(cells[i]))
		corners := len(cell) - len(means)
		point := func(k int) r3.Vec { return submesh.Point(m.Points, cell[k]) }
		size := math.SmallestNonzeroFloat64
		for k := range cell {
			size += r3.Norm2(r3.Sub(point(k), point(0)))
		}
		for j, set := range means {
			straight := mean(set, point)
			for k := range means {
				misfit[k][j] += r3.Norm2(r3.Sub(point(corners+k), straight)) / size
			}
		}
	}
	return misfit
}

// evidentOrder sends each node to its nearest place. It returns nil unless that is a permutation with
// a tenth of the misfit, since a thin and curved cell may have its nodes nearer to other places than their own.
func evidentOrder(misfit [][]float64) (to []int) {
	var before, after float64
	for k, row := range misfit {
		j := slices.Index(row, slices.Min(row))
		if j < 0 || slices.Contains(to, j) {
			return nil
		}
		to = append(to, j)
		before += row[k]
		after += row[j]
	}
	if after >= before/10 {
		return nil
	}
	return to
}

// cornersAround gives each mid node of a quadratic type the largest set of corners whose mean it is, as bits.
func cornersAround(t mesh.CellType) []uint {
	reference, corners := t.ReferenceNodes(), t.Linear().NumNodes()
	point := func(k int) r3.Vec { return submesh.Point(reference, int32(k)) }
	sets := slices.Repeat([]uint{1}, t.NumNodes()-corners)
	for set := uint(1); set < 1<<corners; set++ {
		centre := mean(set, point)
		for k := range sets {
			if r3.Norm(r3.Sub(centre, point(corners+k))) < 1e-9 && bits.OnesCount(set) > bits.OnesCount(sets[k]) {
				sets[k] = set
			}
		}
	}
	return sets
}

func mean(set uint, point func(k int) r3.Vec) r3.Vec {
	var sum r3.Vec
	for rest := set; rest != 0; rest &= rest - 1 {
		sum = r3.Add(sum, point(bits.TrailingZeros(rest)))
	}
	return r3.Scale(1/float64(bits.OnesCount(set)), sum)
}
