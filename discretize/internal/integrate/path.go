package integrate

import (
	"errors"
	"fmt"
	"math/bits"
	"slices"

	"github.com/dvb/dvb/internal/expr/lanes"
	"github.com/dvb/dvb/internal/expr/smooth"
	"github.com/dvb/dvb/internal/linalg"
)

// A follower transports along rays with a connection that has a closed form on segments.
type follower struct {
	*batch
	algebra
	conn *smooth.Connection
	tol  float64

	points Points
	// raw is the transport of one lane.
	raw, inverse []complex128
	// table is a row of Neville's scheme, and previous its last answer.
	table    [][]lane
	previous []lane
	// The transports along one chord, along the chords up to it, and along a whole edge.
	chord, product, edge []lane
}

func newFollower(b *batch, g algebra, c *smooth.Connection, tol float64) *follower {
	return &follower{
		batch: b, algebra: g, conn: c, tol: tol,
		raw: make([]complex128, g.r*g.r), inverse: make([]complex128, g.r*g.r),
		table: g.matrices(len(chords)), previous: g.matrix(),
		chord: g.matrix(), product: g.matrix(), edge: g.matrix(),
	}
}

func (f *follower) edges(all []int, out []float64) error {
	for edges := range slices.Chunk(all, lanes.Width) {
		f.load(edges)
		start, end, err := f.ends(&alongEdges)
		if err == nil {
			err = f.follow(f.edge, &alongEdges, start, end)
		}
		if err != nil {
			return err
		}
		f.store(out, f.batch, f.edge)
	}
	return nil
}

func (f *follower) ends(fan *Fan) (start, end *positions, err error) {
	err = f.chart.Place(fan, []float64{0, 1}, &f.points)
	return f.points.positions(0), f.points.positions(1), err
}

// follow sets u to the transport along a fan that runs from start to end.
func (f *follower) follow(u []lane, fan *Fan, start, end *positions) error {
	if f.Curved {
		return f.extrapolate(u, fan, start, end, f.active, 0)
	}
	return f.segment(u, start, end, f.active)
}

func (f *follower) segment(u []lane, start, end *positions, wanted lanes.Mask) error {
	raw := f.raw
	for l := range lanes.Width {
		if !wanted.Has(l) {
			continue
		}
		err := f.conn.Transport(start.at(l), end.at(l), raw)
		if err == nil && !linalg.Finite(raw) {
			err = errors.New("the transport is not finite")
		}
		if err != nil {
			return f.locate(l, fmt.Errorf("from %s to %s: %w", formatPoint(start.at(l)), formatPoint(end.at(l)), err))
		}
		f.insert(u, l, raw)
	}
	return nil
}

// invert replaces u with its inverse in the active lanes.
func (f *follower) invert(u []lane) {
	n := f.r * f.r
	for l := 0; f.active.Has(l); l++ {
		for i := range n {
			f.raw[i] = complex(u[i][l], 0)
			if f.parts == 2 {
				f.raw[i] += complex(0, u[n+i][l])
			}
		}
		linalg.Inverse(f.r, f.inverse, f.raw)
		f.insert(u, l, f.inverse)
	}
}

// chords lists the numbers of chords to try on a curved path.
var chords = []int{1, 2, 3, 4, 6, 8, MaxNodes}

// extrapolate follows curved rays. The product over n chords has an error in
// even powers of 1/n, which Neville's scheme removes; failing that, the rays are halved.
func (f *follower) extrapolate(u []lane, fan *Fan, start, end *positions, wanted lanes.Mask, depth int) error {
	row, previous := f.table, f.previous
	for level, count := range chords {
		copy(previous, row[0])
		if err := f.polygon(row[level], fan, start, end, wanted, count); err != nil {
			return err
		}
		for i := level - 1; i >= 0; i-- {
			ratio := float64(count*count) / float64(chords[i]*chords[i])
			lanes.Combine(row[i], []float64{-1 / (ratio - 1), ratio / (ratio - 1)}, row[i], row[i+1])
		}
		if level < 2 {
			continue
		}
		gap, size := distance(previous, row[0]), norm(row[0])
		good := wanted & within(&gap, max(f.tol/16, 4*epsilon), &size)
		lanes.Keep(u, row[0], good)
		if good == wanted {
			return nil
		}
		wanted &^= good
	}
	if depth >= maxDepth {
		return f.locate(bits.TrailingZeros32(uint32(wanted)), errUnresolved)
	}
	if err := f.chart.Place(fan, []float64{0.5}, &f.points); err != nil {
		return err
	}
	middle := f.points.positions(0)
	first, second, both := f.matrix(), f.matrix(), f.matrix()
	if err := f.extrapolate(first, fan.part(0, 0.5), start, middle, wanted, depth+1); err != nil {
		return err
	}
	err := f.extrapolate(second, fan.part(0.5, 1), middle, end, wanted, depth+1)
	f.mul(both, first, second)
	lanes.Keep(u, both, wanted)
	return err
}

// polygon sets u to the product of the transports along count chords of each ray.
func (f *follower) polygon(u []lane, fan *Fan, start, end *positions, wanted lanes.Mask, count int) error {
	if count == 1 {
		return f.segment(u, start, end, wanted)
	}
	nodes := make([]float64, count-1)
	for i := range nodes {
		nodes[i] = float64(i+1) / float64(count)
	}
	if err := f.chart.Place(fan, nodes, &f.points); err != nil {
		return err
	}
	copy(u, f.identity)
	from := *start
	for i := range count {
		to := *end
		if i < count-1 {
			to = *f.points.positions(i)
		}
		if err := f.segment(f.chord, &from, &to, wanted); err != nil {
			return err
		}
		f.mul(f.product, u, f.chord)
		copy(u, f.product)
		from = to
	}
	return nil
}
