package cohomology

import (
	"context"
	"slices"

	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/internal/topology"
)

// A matching pairs simplices with faces of theirs. Those left over are critical.
type matching struct {
	// stages[k] pairs k-simplices with (k+1)-simplices, for k up to the dimension.
	stages []stage
	// excluded marks the simplices on which cochains vanish, by dimension. It may be nil.
	excluded [][]bool
}

// A stage is the part of a matching between dimensions k and k+1.
// An incidence is an index into the face table of the (k+1)-simplices.
type stage struct {
	// The incidences of k-simplex σ are cofaces[start[σ]:start[σ+1]].
	start, cofaces []int32
	// pairs lists the matched incidences. The other faces of each (k+1)-simplex
	// in it are critical, matched earlier, or in no pair of this stage.
	pairs []int32
	// time has the position in pairs of each (k+1)-simplex.
	time []int32
	// critical lists the critical k-simplices.
	critical []int32
}

// unmatched stands in time for no position, and in pairs for a pair that was undone.
const unmatched = -1

// match pairs the simplices of x, or only those off its boundary, from the vertices up.
func match(ctx context.Context, x *simplicial.Complex, relative bool) (*matching, error) {
	m := &matching{}
	if relative {
		m.excluded = topology.Glue(x).Boundary()
	}
	for k := range x.Dim() + 1 {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		gone := make([]bool, x.Len(k))
		if relative {
			copy(gone, m.excluded[k])
		}
		if k > 0 {
			for s, time := range m.stages[k-1].time {
				gone[s] = gone[s] || time != unmatched
			}
		}
		m.stages = append(m.stages, coreduce(x, k, gone))
	}
	return m, nil
}

// coreduce removes the k-simplices that are not yet gone, breadth first. While some
// (k+1)-simplex has one face left, the two are paired. Otherwise the next is critical.
func coreduce(x *simplicial.Complex, k int, gone []bool) stage {
	facets, width := x.Facets(k+1), int32(k+2)
	s := stage{time: slices.Repeat([]int32{unmatched}, x.Len(k+1))}
	left := s.listCofaces(facets, width, gone)
	s.pairs = make([]int32, 0, min(x.Len(k), x.Len(k+1)))
	queue := make([]int32, 0, len(left))
	for tau, faces := range left {
		if faces == 1 {
			queue = append(queue, int32(tau))
		}
	}
	remove := func(sigma int32) {
		gone[sigma] = true
		for _, incidence := range s.incidences(sigma) {
			tau := incidence / width
			if left[tau]--; left[tau] == 1 {
				queue = append(queue, tau)
			}
		}
	}
	for head, next := 0, 0; next < len(gone); {
		if head == len(queue) {
			if !gone[next] {
				s.critical = append(s.critical, int32(next))
				remove(int32(next))
			}
			next++
			continue
		}
		tau := queue[head]
		if head++; left[tau] == 1 {
			incidence := tau * width
			for gone[facets[incidence]] {
				incidence++
			}
			s.time[tau], s.pairs = int32(len(s.pairs)), append(s.pairs, incidence)
			remove(facets[incidence])
		}
	}
	return s
}

// listCofaces inverts a face table on the faces that are not gone, and returns how many of them each simplex has.
func (s *stage) listCofaces(facets []int32, width int32, gone []bool) (left []uint8) {
	start := make([]int32, len(gone)+2)
	for _, sigma := range facets {
		if !gone[sigma] {
			start[sigma+2]++
		}
	}
	for sigma := range gone {
		start[sigma+2] += start[sigma+1]
	}
	s.start, s.cofaces, left = start, make([]int32, start[len(gone)+1]), make([]uint8, len(facets)/int(width))
	for tau := range int32(len(left)) {
		for incidence := tau * width; incidence < (tau+1)*width; incidence++ {
			if sigma := facets[incidence]; !gone[sigma] {
				s.cofaces[start[sigma+1]] = incidence
				start[sigma+1]++
				left[tau]++
			}
		}
	}
	return left
}

func (s *stage) incidences(sigma int32) []int32 { return s.cofaces[s.start[sigma]:s.start[sigma+1]] }

// bare reports whether no two critical simplices are in adjacent dimensions, so that the reduced d is empty.
func (m *matching) bare() bool {
	for k := 1; k < len(m.stages); k++ {
		if len(m.stages[k-1].critical) > 0 && len(m.stages[k].critical) > 0 {
			return false
		}
	}
	return true
}
