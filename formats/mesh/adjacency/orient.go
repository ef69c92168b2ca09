package adjacency

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/par"
)

// An Orientation tells how [Region.Orient] went.
type Orientation struct {
	// Against counts the cells that are wound against the orientation.
	Against int
	// Chosen tells that geometry left some cells open, so that they follow most of
	// their piece. Turned counts those of them that are wound the other way.
	Chosen bool
	Turned int
	// Enclosed is a multiple of what the closed pieces among those enclose. It is negative if they face inward.
	Enclosed float64
	// Incoherent tells that a piece has no orientation, as a Möbius strip has none.
	Incoherent bool
}

// Orient sets the signs. Cells that fill their space take dx, dx∧dy or dx∧dy∧dz, and facets on the boundary of
// the mesh face outward. Others follow such cells beside them, or else most cells of their connected piece.
func (r *Region) Orient() (o Orientation) {
	r.Signs = make([]int8, len(r.Cells))
	switch {
	case r.Dim == r.Space:
		r.Signs = r.handedness()
	case r.hosts != nil:
		o.Incoherent = r.faceOutward()
	case r.Dim > 0 && len(r.Cells) < len(OfDimension(r.Mesh, nil, r.Dim)):
		return r.followWhole()
	}
	if slices.Contains(r.Signs, 0) {
		r.spread(&o)
	}
	o.Against = countAgainst(r.Signs)
	return o
}

func countAgainst(signs []int8) (count int) {
	for _, sign := range signs {
		if sign < 0 {
			count++
		}
	}
	return count
}

// followWhole orients a part of a surface or a curve as the whole is oriented, if the whole can be.
func (r *Region) followWhole() Orientation {
	whole := Top(r.Mesh)
	o := whole.Orient()
	if o.Incoherent {
		o = Orientation{}
		r.spread(&o)
	} else {
		for i, c := range r.Cells {
			at, _ := slices.BinarySearch(whole.Cells, c)
			r.Signs[i] = whole.Signs[at]
		}
	}
	o.Against = countAgainst(r.Signs)
	o.Turned = o.Against
	return o
}

// handedness returns the [element.Sign] of each member.
func (r *Region) handedness() []int8 {
	signs := make([]int8, len(r.Cells))
	if 2*len(r.Cells) > r.Mesh.NumCells() {
		all := element.Signs(r.Mesh)
		for i, c := range r.Cells {
			signs[i] = all[c]
		}
		return signs
	}
	par.Each(len(r.Cells), chunk, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			signs[i] = element.Sign(r.Mesh, int(r.Cells[i]))
		}
	})
	return signs
}

// faceOutward orients each facet of a single host as the host's orientation induces, and a cut as it is wound.
// It reports whether the hosts have no orientation.
func (r *Region) faceOutward() (incoherent bool) {
	m := r.Mesh
	var solid *Region
	hostSign := func(host int32) int8 {
		if r.Dim+1 == r.Space {
			sign := element.Sign(m, int(host))
			if sign != 0 {
				return sign
			}
		}
		if solid == nil {
			solid = New(m, r.Dim+1, OfDimension(m, nil, r.Dim+1))
			incoherent = solid.Orient().Incoherent
		}
		at, _ := slices.BinarySearch(solid.Cells, host)
		return solid.Signs[at]
	}
	for i, hosts := range r.hosts {
		if r.isCut(i) {
			r.Signs[i] = 1
		} else if len(hosts) == 1 && m.Types[hosts[0]].Dimension() == r.Dim+1 {
			r.Signs[i] = r.Induced(i) * hostSign(hosts[0])
		}
	}
	return incoherent
}

// spread gives a sign to every member that has none, a connected piece at a time.
func (r *Region) spread(o *Orientation) {
	neighbors, fixed := r.Neighbors(), slices.Clone(r.Signs)
	var piece []int32
	for seed := range r.Signs {
		if r.Signs[seed] != 0 {
			continue
		}
		r.Signs[seed], piece = 1, append(piece[:0], int32(seed))
		// Each vote is for the signs as they stand: by the fixed neighbours, and by the members' own windings.
		var byNeighbours, byWinding int
		closed := r.Dim > 0
		for next := 0; next < len(piece); next++ {
			member := int(piece[next])
			byWinding += int(r.Signs[member])
			for k, other := range neighbors.Of(member) {
				// agreeing is the sign with which the other would continue this member.
				agreeing := r.Signs[member]
				if !neighbors.Agree(member, k) {
					agreeing = -agreeing
				}
				switch {
				case other < 0:
					closed = closed && other == Collapsed
				case fixed[other] != 0:
					byNeighbours += int(fixed[other] * agreeing)
				case r.Signs[other] == 0:
					r.Signs[other], piece = agreeing, append(piece, other)
				case r.Signs[other] != agreeing:
					o.Incoherent = true
				}
			}
		}
		vote := cmp.Or(byNeighbours, byWinding)
		if vote == 0 {
			vote = r.facing(piece, closed)
		}
		if vote < 0 {
			for _, i := range piece {
				r.Signs[i] = -r.Signs[i]
			}
		}
		if byNeighbours == 0 && r.Dim > 0 && r.Dim < r.Space {
			r.recordChoice(o, piece, closed)
		}
	}
}

func (r *Region) recordChoice(o *Orientation, piece []int32, closed bool) {
	o.Chosen = true
	for _, i := range piece {
		if r.Signs[i] < 0 {
			o.Turned++
		}
	}
	if closed && r.Dim+1 == r.Space {
		o.Enclosed += r.Enclosed(piece)
	}
}

// sideOf returns the oriented size of a member: for a facet, along its normal.
func (r *Region) sideOf(member int32) element.Point {
	size := element.Size(r.Mesh, int(r.Cells[member]))
	if r.Dim == 1 && r.Space == 2 {
		size = element.Point{size[1], -size[0]}
	}
	if r.Signs != nil && r.Signs[member] < 0 {
		return vec.Scale(-1, size)
	}
	return size
}

// Enclosed returns about the flux of the position through some members that close up, or with nil through
// all. That is the signed volume or area within them, times the dimension of space.
func (r *Region) Enclosed(members []int32) float64 {
	at := func(member int32) element.Point {
		return element.Point(r.Mesh.Points[3*int(r.Mesh.Cell(int(r.Cells[member]))[0]):])
	}
	count := cmp.Or(len(members), len(r.Cells))
	sums := make([]float64, par.Chunks(count, chunk))
	par.Each(count, chunk, func(lo, hi int) {
		origin, sum := at(0), 0.0
		for i := lo; i < hi; i++ {
			member := int32(i)
			if members != nil {
				member = members[i]
			}
			sum += vec.Dot(r.sideOf(member), vec.AddScaled(at(member), -1, origin))
		}
		sums[lo/chunk] = sum
	})
	return floats.Sum(sums)
}

// facing returns +1 if a closed piece faces outward, or if the leading component of
// an open one's summed normal or direction is positive; −1 for the reverse, and else 0.
func (r *Region) facing(piece []int32, closed bool) int {
	if closed {
		return cmp.Compare(r.Enclosed(piece), 0)
	}
	var sum element.Point
	var scale float64
	for _, i := range piece {
		size := r.sideOf(i)
		sum, scale = vec.AddScaled(sum, 1, size), scale+vec.Norm(size)
	}
	for _, x := range sum {
		if math.Abs(x) > 1e-6*scale {
			return cmp.Compare(x, 0)
		}
	}
	return 0
}
