package integrate

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/smooth"
)

// A follower transports along rays with a connection that has a closed form on segments.
type follower[T linalg.Number] struct {
	domain Domain
	chart  Chart
	points Points
	conn   *smooth.Connection
	tol    float64

	raw          []complex128
	table, chord []T
	nodes        []float64
}

func newFollower[T linalg.Number](d Domain, c *smooth.Connection, tol float64) *follower[T] {
	n := c.Size * c.Size
	return &follower[T]{
		domain: d, chart: d.Chart(), conn: c, tol: tol,
		raw: make([]complex128, n), table: make([]T, len(chords)*n), chord: make([]T, 2*n),
	}
}

func closedTransports[T linalg.Number](ctx context.Context, d Domain, c *smooth.Connection, tol float64, out []T) (Misses, error) {
	n, ends := c.Size*c.Size, []float64{0, 1}
	return d.run(ctx, "transports", func() func(lo, hi int, m *Misses) error {
		f := newFollower[T](d, c, tol)
		var p Points
		return func(lo, hi int, _ *Misses) error {
			for rays := range slices.Chunk(whole(nil, lo, hi), Batch/2) {
				if err := f.chart(rays, ends, &p); err != nil {
					return err
				}
				for i, ray := range rays {
					if err := f.follow(out[ray.Simplex*n:][:n], ray, p.At(2*i), p.At(2*i+1)); err != nil {
						return err
					}
				}
			}
			return nil
		}
	})
}

// follow sets u to the transport along a ray that runs from start to end.
func (f *follower[T]) follow(u []T, ray Ray, start, end smooth.Point) error {
	if f.domain.Curved {
		return f.domain.locate(ray.Simplex, f.extrapolate(u, ray, start, end, 0))
	}
	return f.domain.locate(ray.Simplex, f.segment(u, start, end))
}

func (f *follower[T]) segment(u []T, start, end smooth.Point) error {
	err := f.conn.Transport(start, end, f.raw)
	if err == nil && !linalg.Finite(f.raw) {
		err = errors.New("the transport is not finite")
	}
	if err != nil {
		return fmt.Errorf("from %s to %s: %w", FormatPoint(start), FormatPoint(end), err)
	}
	for i, z := range f.raw {
		u[i] = linalg.FromComplex[T](z)
	}
	return nil
}

// chords lists the numbers of chords to try on a curved path.
var chords = []int{1, 2, 3, 4, 6, 8, 12}

// extrapolate follows a curved ray. The product over n chords has an error in
// even powers of 1/n, which Neville's scheme removes; failing that, the ray is halved.
func (f *follower[T]) extrapolate(u []T, ray Ray, start, end smooth.Point, depth int) error {
	n := len(u)
	row := func(i int) []T { return f.table[i*n:][:n] }
	for level, count := range chords {
		if err := f.polygon(row(level), ray, start, end, count); err != nil {
			return err
		}
		copy(u, row(0))
		for i := level - 1; i >= 0; i-- {
			ratio := float64(count*count) / float64(chords[i]*chords[i])
			linalg.Scale(row(i), -1/(ratio-1))
			linalg.AddScaled(row(i), ratio/(ratio-1), row(i+1))
		}
		if level >= 2 && linalg.Distance(u, row(0)) <= max(f.tol/16, 4*epsilon)*linalg.Norm(u) {
			copy(u, row(0))
			return nil
		}
	}
	if depth >= maxDepth/2 {
		return errUnresolved
	}
	if err := f.chart([]Ray{ray}, []float64{0.5}, &f.points); err != nil {
		return err
	}
	middle, parts := f.points.At(0), make([]T, 2*n)
	left, right := ray.halves()
	if err := f.extrapolate(parts[:n], left, start, middle, depth+1); err != nil {
		return err
	}
	err := f.extrapolate(parts[n:], right, middle, end, depth+1)
	linalg.Mul(f.conn.Size, u, parts[:n], parts[n:])
	return err
}

// polygon sets u to the product of the transports along count chords of the ray.
func (f *follower[T]) polygon(u []T, ray Ray, start, end smooth.Point, count int) error {
	f.nodes = f.nodes[:0]
	for i := 1; i < count; i++ {
		f.nodes = append(f.nodes, float64(i)/float64(count))
	}
	if count > 1 {
		if err := f.chart([]Ray{ray}, f.nodes, &f.points); err != nil {
			return err
		}
	}
	r, n := f.conn.Size, len(u)
	linalg.Identity(r, u)
	for i := range count {
		next := end
		if i < count-1 {
			next = f.points.At(i)
		}
		if err := f.segment(f.chord[:n], start, next); err != nil {
			return err
		}
		linalg.Mul(r, f.chord[n:], u, f.chord[:n])
		copy(u, f.chord[n:])
		start = next
	}
	return nil
}
