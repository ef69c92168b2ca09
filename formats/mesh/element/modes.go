package element

import (
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
)

// slack tells reference coordinates apart, which are multiples of 1/20 or coarser.
const slack = 1e-9

// latticeSize returns the number of nodes of the complete type of a shape and order.
func latticeSize(shape mesh.CellType, order int) int {
	n := order + 1
	return [...]int{
		mesh.Vertex: 1, mesh.Line: n, mesh.Triangle: n * (n + 1) / 2, mesh.Quad: n * n,
		mesh.Tetra: n * (n + 1) * (n + 2) / 6, mesh.Hexahedron: n * n * n, mesh.Wedge: n * n * (n + 1) / 2,
		mesh.Pyramid: n * (n + 1) * (2*n + 1) / 6,
	}[shape]
}

// lagrangeModes returns the shape functions of a complete type of order p. That of the node
// where each wall ℓ is m/p is the product over the walls of binomial(pℓ, m).
func lagrangeModes(b *Basis) []mode {
	p := float64(b.Type.Order())
	modes := make([]mode, len(b.Nodes))
	for a, node := range b.Nodes {
		for _, wall := range walls[b.Type.Linear()] {
			for r := range int(math.Round(p * wall.at(node))) {
				step := float64(r)
				factor := affine{offset: -step / (step + 1)}.plus(p/(step+1), wall)
				modes[a].factors = append(modes[a].factors, factor)
			}
		}
	}
	return modes
}

// hierarchicalModes gives each node the bubble of the corner, edge, face or cell that it lies in: the product of
// the walls that do not hold it. Where an edge has several nodes, further factors vanish at the others.
func hierarchicalModes(b *Basis) []mode {
	shape := b.Type.Linear()
	open := make([][]affine, len(b.Nodes))
	for a, node := range b.Nodes {
		isWall := func(wall affine) bool { return wall.at(node) < slack }
		open[a] = slices.DeleteFunc(slices.Clone(walls[shape]), isWall)
	}
	modes := make([]mode, len(b.Nodes))
	for a, node := range b.Nodes {
		modes[a].factors = slices.Clone(open[a])
		if shape == mesh.Pyramid {
			modes[a].poles = pyramidPoles(open[a])
		}
		for other, at := range b.Nodes {
			if other != a && slices.Equal(open[a], open[other]) {
				modes[a].factors = append(modes[a].factors, between(open[a], node, at))
			}
		}
	}
	return modes
}

// between returns the function that is 1 at one node of an edge and 0 at another. It depends only on the
// difference of the two walls at the ends of the edge, so both faces at the edge see the same mode.
func between(open []affine, node, other Point) affine {
	// On a slanting edge of a pyramid two walls change together, and their sum less 1 − w stands for them.
	var ends [2]affine
	for _, wall := range open {
		change := wall.at(node) - wall.at(other)
		if math.Abs(change) < slack {
			continue
		}
		end := &ends[0]
		if change < 0 {
			end = &ends[1]
		}
		if *end != (affine{}) {
			*end = end.plus(-1, belowApex)
		}
		*end = end.plus(1, wall)
	}
	along := ends[0].plus(-1, ends[1])
	along.offset -= along.at(other)
	return affine{}.plus(1/along.at(node), along)
}

// pyramidPoles returns the power of 1 − w that makes a product of walls a polynomial on each triangular face.
func pyramidPoles(open []affine) int {
	var across [2]int
	for _, wall := range open {
		for axis := range across {
			if wall.slope[axis] != 0 {
				across[axis]++
			}
		}
	}
	return min(across[0], across[1])
}

// pyramidModes spans the space of Bergot, Cohen and Duruflé, which Gmsh uses: sⁱ tʲ (1 − w)^max(i,j) wᵏ for
// k ≤ p − max(i, j), where s and t run across the cross-section. Chebyshev roots keep the modes far from dependent.
func pyramidModes(p int) (modes []mode) {
	// chebyshev returns the factors 4(x − root·scale), for the n roots in (−½, ½).
	chebyshev := func(x, scale affine, n int) (factors []affine) {
		for r := range n {
			root := math.Cos(math.Pi*(float64(r)+0.5)/float64(n)) / 2
			factors = append(factors, affine{}.plus(4, x.plus(-root, scale)))
		}
		return factors
	}
	centred := func(axis int) (x affine) {
		x.offset, x.slope[axis] = -0.5, 1
		return x
	}
	for i := range p + 1 {
		for j := range p + 1 {
			across := slices.Concat(chebyshev(centred(0), belowApex, i), chebyshev(centred(1), belowApex, j))
			for k := range p - max(i, j) + 1 {
				modes = append(modes, mode{slices.Concat(across, chebyshev(centred(2), one, k)), min(i, j)})
			}
		}
	}
	return modes
}
