package exporters

import (
	"context"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/memo"
)

// shown is the arrays of a cochain, with all that they were made from.
type shown[T bundle.Number] struct {
	cochain     bundle.Cochain[T]
	points      []float64
	orientation []int8
	arrays      []mesh.Field
}

func (s *shown[T]) fits(g *grid, c bundle.Cochain[T]) bool {
	old := s.cochain
	return old.Complex() == c.Complex() && old.Bundle() == c.Bundle() &&
		old.Kind() == c.Kind() && old.Degree() == c.Degree() && memo.Same(old.Values(), c.Values()) &&
		memo.Same(s.points, g.t.Points) && memo.Same(s.orientation, g.t.Orientation)
}

// arraysOnce returns the arrays of a view of c. In a series, a cochain that has not changed keeps those that it had.
func arraysOnce[T bundle.Number](ctx context.Context, g *grid, c Named[T], v view[T]) ([]mesh.Field, error) {
	kept := memo.From(ctx)
	before, seen := kept[c.Name]
	s, ok := before.(*shown[T])
	if ok && s.fits(g, c.Cochain) {
		return s.arrays, nil
	}
	if seen {
		kept[c.Name] = nil // What has changed once will change again, and is not worth its memory.
	}
	arrays, err := v.arrays(ctx, c.Name)
	if kept != nil && !seen && err == nil {
		kept[c.Name] = &shown[T]{c.Cochain, g.t.Points, g.t.Orientation, arrays}
	}
	return arrays, err
}
