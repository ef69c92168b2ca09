package sparse

import (
	"math"
	"slices"

	"github.com/dvb/dvb/internal/linalg"
)

// strongShare is the least strength of a link that aggregation follows, relative to the strongest at its vertex.
const strongShare = 0.25

// aggregates are small groups of vertices, each around a root.
type aggregates struct {
	count int
	// of is the group of each vertex, or −1.
	of []int32
	// frames has, for each vertex, the transport to it from its root.
	frames []float64
}

// linked is a system with its links built.
type linked struct {
	*System
	links *Matrix
}

// A link is a block of [System.Links], at the given offset within its rows.
type link struct {
	to, offset int
	strength   float64
}

// aggregate makes a root of each vertex whose strong neighbours are all free, and
// gives it them. Every other vertex then joins its strongest neighbour among those.
func aggregate(s linked) *aggregates {
	n, size := s.vertices(), s.Block*s.Block
	g := &aggregates{of: slices.Repeat([]int32{-1}, n), frames: make([]float64, n*size)}
	frame := func(v int) []float64 { return g.frames[v*size:][:size] }
	u := make([]float64, size)
	var links []link
	for v := range n {
		if g.of[v] >= 0 {
			continue
		}
		links = s.strongLinks(links, v)
		if slices.ContainsFunc(links, func(l link) bool { return g.of[l.to] >= 0 }) {
			continue
		}
		g.of[v] = int32(g.count)
		g.count++
		linalg.Identity(s.Block, frame(v))
		for _, l := range links {
			g.of[l.to] = g.of[v]
			linalg.Adjoint(s.Block, s.Block, frame(l.to), s.transport(u, v, l))
		}
	}
	core := slices.Clone(g.of)
	for v := range n {
		if core[v] >= 0 {
			continue
		}
		var best link
		links = s.strongLinks(links, v)
		for _, l := range links {
			if core[l.to] >= 0 && l.strength > best.strength {
				best = l
			}
		}
		g.of[v] = core[best.to]
		linalg.Mul(s.Block, frame(v), s.transport(u, v, best), frame(best.to))
	}
	return g
}

// strongLinks lists the strong links of v, reusing the room in links.
func (s linked) strongLinks(links []link, v int) []link {
	links = links[:0]
	index, values := s.links.Row(v * s.Block)
	strongest := 0.0
	for k := 0; k < len(index); k += s.Block {
		to := int(index[k]) / s.Block
		if to != v {
			l := link{to, k, linalg.Norm(values[k:k+s.Block]) * s.Amplitude[to]}
			links, strongest = append(links, l), max(strongest, l.strength)
		}
	}
	return slices.DeleteFunc(links, func(l link) bool { return l.strength <= strongShare*strongest })
}

// transport sets u to the transport to v along l, and returns it.
func (s linked) transport(u []float64, v int, l link) []float64 {
	for c := range s.Block {
		_, values := s.links.Row(v*s.Block + c)
		copy(u[c*s.Block:], values[l.offset:][:s.Block])
	}
	linalg.Scale(u, math.Sqrt(float64(s.Block))/linalg.Norm(u))
	return u
}

// coarsen returns the vertices of the coarse system, and the matrix that spreads
// a value at each root over its group by parallel transport.
func (g *aggregates) coarsen(s *System) (coarse *System, spread *Matrix) {
	b := s.Block
	coarse = &System{Block: b, Signed: s.Signed}
	coarse.Points, coarse.Amplitude = make([]float64, 3*g.count), make([]float64, g.count)
	for v, group := range g.of {
		coarse.Amplitude[group] = math.Hypot(coarse.Amplitude[group], s.Amplitude[v])
	}
	spread = &Matrix{g.count * b, make([]int, len(g.of)*b+1), make([]int32, len(g.frames)), slices.Clone(g.frames)}
	for v, group := range g.of {
		share := s.Amplitude[v] / coarse.Amplitude[group]
		linalg.AddScaled(coarse.Points[3*group:][:3], share*share, s.Points[3*v:])
		linalg.Scale(spread.Values[v*b*b:][:b*b], share)
		for k := range b * b {
			spread.Index[v*b*b+k] = group*int32(b) + int32(k%b)
		}
	}
	for i := range spread.Start {
		spread.Start[i] = i * b
	}
	return coarse, spread
}
