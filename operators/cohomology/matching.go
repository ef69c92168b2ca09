package cohomology

import (
	"context"

	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/internal/huge"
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

// match pairs the simplices of x that are not excluded, from the vertices up.
func match(ctx context.Context, x *simplicial.Complex, excluded [][]bool) (*matching, error) {
	m := &matching{excluded: excluded}
	for k := range x.Dim() + 1 {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		gone := huge.Make[bool](x.Len(k))
		if excluded != nil {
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

// A remainder has the number of a simplex's faces that are left, and the sum of their positions.
type remainder struct{ count, position uint8 }

// coreduce removes the k-simplices that are not yet gone, breadth first. While some
// (k+1)-simplex has one face left, the two are paired. Otherwise the next is critical.
//
// Each step runs over a whole front, so that its scattered reads overlap.
func coreduce(x *simplicial.Complex, k int, gone []bool) stage {
	facets, width := x.Facets(k+1), int32(k+2)
	s := stage{time: huge.Make[int32](x.Len(k + 1)), pairs: huge.Make[int32](min(x.Len(k), x.Len(k+1)))[:0]}
	for tau := range s.time {
		s.time[tau] = unmatched
	}
	left := s.listCofaces(facets, width, gone)
	// front has the incidences of the (k+1)-simplices that have come down to one face.
	var front, removed, touched []int32
	for tau, r := range left {
		if r.count == 1 {
			front = append(front, int32(tau)*width+int32(r.position))
		}
	}
	for next := 0; next < len(gone); {
		removed, touched = s.pair(front, facets, width, gone, removed[:0]), touched[:0]
		for ; len(removed) == 0 && next < len(gone); next++ {
			if !gone[next] {
				gone[next] = true
				s.critical = append(s.critical, int32(next))
				removed = append(removed, int32(next))
			}
		}
		for _, sigma := range removed {
			touched = append(touched, s.incidences(sigma)...)
		}
		front = front[:0]
		for _, incidence := range touched {
			r, j := &left[incidence/width], incidence%width
			*r = remainder{r.count - 1, r.position - uint8(j)}
			if r.count == 1 {
				front = append(front, incidence-j+int32(r.position))
			}
		}
	}
	return s
}

// pair matches each incidence of the front whose face is still there, and appends those faces to removed.
func (s *stage) pair(front, facets []int32, width int32, gone []bool, removed []int32) []int32 {
	for _, incidence := range front {
		removed = append(removed, facets[incidence])
	}
	n := 0
	for i, sigma := range removed {
		if !gone[sigma] {
			gone[sigma], removed[n] = true, sigma
			s.time[front[i]/width], s.pairs = int32(len(s.pairs)), append(s.pairs, front[i])
			n++
		}
	}
	return removed[:n]
}

// listCofaces inverts a face table on the faces that are not gone, and returns what each simplex has of them.
func (s *stage) listCofaces(facets []int32, width int32, gone []bool) (left []remainder) {
	start := huge.Make[int32](len(gone) + 2)
	for _, sigma := range facets {
		if !gone[sigma] {
			start[sigma+2]++
		}
	}
	for sigma := range gone {
		start[sigma+2] += start[sigma+1]
	}
	s.start, s.cofaces = start, huge.Make[int32](int(start[len(gone)+1]))
	left = huge.Make[remainder](len(facets) / int(width))
	for tau := range int32(len(left)) {
		var r remainder
		for j, sigma := range facets[tau*width:][:width] {
			if !gone[sigma] {
				s.cofaces[start[sigma+1]] = tau*width + int32(j)
				start[sigma+1]++
				r = remainder{r.count + 1, r.position + uint8(j)}
			}
		}
		left[tau] = r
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
