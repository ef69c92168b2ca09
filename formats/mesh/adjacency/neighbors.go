package adjacency

import "github.com/dvb/dvb/internal/huge"

// What lies across a facet where that is no single neighbour.
const (
	// Open marks a free facet: boundary or seam.
	Open = -1
	// Branching marks a facet of three cells or more, as where shells meet in a T.
	Branching = -2
	// Collapsed marks a facet with no extent, as one face of a wedge that is written as a hexahedron.
	Collapsed = -3
)

// Neighbors tells what lies across each facet of each member of a region. For the [Top] of a mesh that has no
// cells of lower dimension, members are numbered as the cells are.
type Neighbors struct {
	region *Region
	// The entries of member i run from firsts[i] to firsts[i+1].
	firsts []int
	across []int32
	// turns has +1 where the windings of two neighbours agree, and −1 where they do not.
	turns []int8
}

// Neighbors matches the facets of the region, in linear time.
func (r *Region) Neighbors() *Neighbors {
	x := newMatcher(r)
	n := &Neighbors{r, x.firsts, huge.Make[int32](len(x.slots)), huge.Make[int8](len(x.slots))}
	for i := range n.across {
		n.across[i] = Collapsed
	}
	x.each(func(_ int, sides []side) {
		for i := range sides {
			s := &sides[i]
			at := n.firsts[s.member] + int(s.index)
			switch len(sides) {
			case 1:
				n.across[at] = Open
			case 2:
				n.across[at], n.turns[at] = sides[1-i].member, -sides[0].sign*sides[1].sign
			default:
				n.across[at] = Branching
			}
		}
	})
	return n
}

// Of returns, for each facet of member i in the order of [Facet], the member across it, or else
// [Open], [Branching] or [Collapsed]. The slice must not be changed.
func (n *Neighbors) Of(i int) []int32 { return n.across[n.firsts[i]:n.firsts[i+1]] }

// Agree reports whether member i has a neighbour across its facet k that is wound as it is, so that the two
// run through that facet in opposite directions.
func (n *Neighbors) Agree(i, k int) bool { return n.turns[n.firsts[i]+k] > 0 }

// IsStacked reports whether member i has no free facet and yet at most one neighbour, as if it is listed twice.
func (n *Neighbors) IsStacked(i int) bool {
	other := int32(Branching)
	for _, j := range n.Of(i) {
		if j == Open || j >= 0 && other >= 0 && j != other {
			return false
		}
		other = max(other, j)
	}
	return true
}

// Pieces numbers the sets of members that are joined through neighbours, from 0 in the order of their first members.
func (n *Neighbors) Pieces() (piece []int32, count int) {
	piece = make([]int32, len(n.firsts)-1)
	seen := make([]bool, len(piece))
	var pending []int32
	for seed := range piece {
		if seen[seed] {
			continue
		}
		seen[seed], pending = true, append(pending, int32(seed))
		for len(pending) > 0 {
			i := pending[len(pending)-1]
			piece[i], pending = int32(count), pending[:len(pending)-1]
			for _, j := range n.Of(int(i)) {
				if j >= 0 && !seen[j] {
					seen[j], pending = true, append(pending, j)
				}
			}
		}
		count++
	}
	return piece, count
}
