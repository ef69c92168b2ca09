package periodic

import (
	"errors"
	"fmt"
	"slices"

	"cmp"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/internal/indices"
	"github.com/dvb/dvb/internal/linalg"
)

// A transitionFinder finds the transitions of a bundle on a cover.
//
// Along each side it needs a map T_v from the fibre at v to that at its copy v′, with T_i U_ij = U_i′j′ T_j on each
// edge. So T at one vertex decides it on all the side, by transport. There it is the plain identification of the
// two fibres, and it stays so if A is periodic. Where earlier sides have joined v to v′ already, as at the corner
// of a square, T must agree with them, which holds only for whole quanta of flux.
type transitionFinder[T bundle.Number] struct {
	*Gluing
	Options[T]
	e *bundle.Bundle[T]
	r int
	// root tells which copies of a vertex are joined so far, and down takes the fibre of each to that of its root.
	root []int32
	down []T
	// fibreMismatch tells of fibres in space that are unlike their copies, or is nil.
	fibreMismatch error
	// twisted tells that some T is not plain, gaps that its side is in pieces, and meet that two sides met.
	twisted, gaps, meet bool
}

// A step leads along a side to a neighbour. Its transports go there, on the side and on its copy.
type step[T bundle.Number] struct {
	to               int32
	original, copied []T
}

// transitions returns the map from the fibre at each vertex of the cover to that at its lift.
func transitions[T bundle.Number](g *Gluing, e *bundle.Bundle[T], opt Options[T]) ([]T, error) {
	opt.Slack = cmp.Or(opt.Slack, 1e-6)
	if opt.Note == nil {
		opt.Note = func(error) {}
	}
	r, vertices := e.Rank(), g.Cover.Complex.Len(0)
	w := &transitionFinder[T]{Gluing: g, Options: opt, e: e, r: r, root: indices.UpTo(vertices)}
	w.down = slices.Repeat(identityMatrix[T](r), vertices)
	for _, s := range g.sides {
		if err := w.glueSide(s); err != nil {
			return nil, err
		}
	}
	switch {
	case w.fibreMismatch != nil:
		w.Note(fmt.Errorf("%w; they are matched by transport, so a holonomy across the sides is a convention",
			w.fibreMismatch))
	case w.gaps || w.twisted && len(g.sides) > 1 && !w.meet:
		w.Note(errors.New("the connection differs on two periodic sides, so the flux through a hole that " +
			"cuts a side or a corner is a convention, which makes the total whole quanta"))
	}
	for v, lift := range g.lifts[0] {
		if g.first[v+1]-g.first[v] > 1 {
			w.merge(lift, lift, w.inverse(w.at(lift)))
		}
	}
	return w.down, nil
}

func identityMatrix[T bundle.Number](n int) []T {
	m := make([]T, n*n)
	linalg.Identity(n, m)
	return m
}

func (w *transitionFinder[T]) at(v int32) []T { return w.down[int(v)*w.r*w.r:][:w.r*w.r] }

func (w *transitionFinder[T]) inverse(m []T) []T {
	inverse := make([]T, len(m))
	linalg.Inverse(w.r, inverse, m)
	return inverse
}

func (w *transitionFinder[T]) times(a, b []T) []T {
	product := make([]T, len(a))
	linalg.Mul(w.r, product, a, b)
	return product
}

func (w *transitionFinder[T]) agree(a, b []T) bool {
	return linalg.Distance(a, b) <= w.Slack*linalg.Norm(a)
}

// merge joins all that is joined to v with to, through the map m between the fibres of their roots.
func (w *transitionFinder[T]) merge(v, to int32, m []T) {
	class, from, root := w.images[0][v], w.root[v], w.root[to]
	for c := w.first[class]; c < w.first[class+1]; c++ {
		if w.root[c] == from {
			w.root[c] = root
			copy(w.at(c), w.times(m, w.at(c)))
		}
	}
}

// joined returns the map from the fibre at v to that at its copy, if earlier sides give one, and otherwise nil.
func (w *transitionFinder[T]) joined(v, copied int32) []T {
	if w.root[v] != w.root[copied] {
		return nil
	}
	return w.times(w.inverse(w.at(copied)), w.at(v))
}

// glueSide joins the fibres along a side to those along its copy.
func (w *transitionFinder[T]) glueSide(s side) error {
	plain, err := w.plainMaps(s)
	if err != nil {
		return err
	}
	steps := map[int32][]step[T]{}
	for _, edges := range s.pairs[1] {
		ends := w.Cover.Complex.Simplex(1, int(edges[0]))
		w.addSteps(steps, ends[0], ends[1], w.e.Transport(int(edges[0])), w.e.Transport(int(edges[1])))
	}
	pieces := connectedPieces(s, steps)
	if len(pieces) > 1 {
		w.bridge(s, steps, pieces)
		pieces = connectedPieces(s, steps)
	}
	for _, piece := range pieces {
		maps, err := w.carry(s, steps, piece, plain)
		if err != nil {
			return err
		}
		isTwisted := func(v int32) bool { return !w.agree(maps[v], plain[v]) }
		if !slices.ContainsFunc(piece, isTwisted) {
			maps = plain
		} else {
			w.twisted, w.gaps = true, w.gaps || len(pieces) > 1
		}
		if err := w.join(s, piece, maps); err != nil {
			return err
		}
	}
	return nil
}

// addSteps adds both ways along an edge [i, j], from its transport and that of its copy.
func (w *transitionFinder[T]) addSteps(steps map[int32][]step[T], i, j int32, original, copied []T) {
	steps[j] = append(steps[j], step[T]{i, original, copied})
	steps[i] = append(steps[i], step[T]{j, w.inverse(original), w.inverse(copied)})
}

// connectedPieces lists the vertices of each piece of a side. Pieces and their vertices are in the side's order.
func connectedPieces[T bundle.Number](s side, steps map[int32][]step[T]) (pieces [][]int32) {
	label := map[int32]int{}
	for _, pair := range s.pairs[0] {
		v := pair[0]
		if _, ok := label[v]; !ok {
			label[v] = len(pieces)
			for queue := []int32{v}; len(queue) > 0; queue = queue[1:] {
				for _, next := range steps[queue[0]] {
					if _, ok := label[next.to]; !ok {
						label[next.to], queue = len(pieces), append(queue, next.to)
					}
				}
			}
			pieces = append(pieces, nil)
		}
		pieces[label[v]] = append(pieces[label[v]], v)
	}
	return pieces
}

// bridge adds steps across the holes in a side, where the smooth connection is known there, so that the flux
// through a hole is the true one.
func (w *transitionFinder[T]) bridge(s side, steps map[int32][]step[T], pieces [][]int32) {
	if w.Transports == nil {
		return
	}
	var ends []float64
	for i := range pieces[1:] {
		from, to := pieces[i][0], pieces[i+1][0]
		for _, v := range []int32{from, to, s.copyOf[from], s.copyOf[to]} {
			ends = append(ends, w.Cover.Points[3*int(v):][:3]...)
		}
	}
	u, err := w.Transports(ends)
	if err != nil {
		return
	}
	size := w.r * w.r
	for i := range pieces[1:] {
		w.addSteps(steps, pieces[i][0], pieces[i+1][0], u[2*i*size:][:size], u[(2*i+1)*size:][:size])
	}
}

// carry returns T on a connected piece of a side, by transport from one vertex: the lowest at which earlier sides
// decide T, or else the lowest of all.
func (w *transitionFinder[T]) carry(
	s side, steps map[int32][]step[T], piece []int32, plain map[int32][]T,
) (map[int32][]T, error) {
	start := piece[0]
	maps := map[int32][]T{start: plain[start]}
	if i := slices.IndexFunc(piece, func(v int32) bool { return w.root[v] == w.root[s.copyOf[v]] }); i >= 0 {
		start = piece[i]
		maps = map[int32][]T{start: w.joined(start, s.copyOf[start])}
	}
	for queue := []int32{start}; len(queue) > 0; queue = queue[1:] {
		v := queue[0]
		for _, next := range steps[v] {
			carried := w.times(w.times(next.copied, maps[v]), w.inverse(next.original))
			known, ok := maps[next.to]
			if !ok {
				maps[next.to], queue = carried, append(queue, next.to)
			} else if !w.agree(known, carried) {
				return nil, w.likeliestCause(fmt.Errorf(
					"the curvature is not periodic: near %s it is not what it is near %s",
					w.Cover.Describe(0, int(v)), w.Cover.Describe(0, int(s.copyOf[v]))))
			}
		}
	}
	return maps, nil
}

// join makes the fibres on a piece of a side one with their copies, by the given maps.
func (w *transitionFinder[T]) join(s side, piece []int32, maps map[int32][]T) error {
	for _, v := range piece {
		copied := s.copyOf[v]
		known := w.joined(v, copied)
		w.meet = w.meet || known != nil
		if known == nil {
			w.merge(v, copied, w.times(w.times(w.at(copied), maps[v]), w.inverse(w.at(v))))
		} else if !w.agree(known, maps[v]) {
			return w.likeliestCause(w.openAt(v, w.times(w.inverse(known), maps[v])))
		}
	}
	return nil
}

// likeliestCause returns err, unless unlike fibres are the likelier cause.
func (w *transitionFinder[T]) likeliestCause(err error) error {
	if w.fibreMismatch != nil {
		return w.fibreMismatch
	}
	return err
}
