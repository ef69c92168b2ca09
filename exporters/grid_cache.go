package exporters

import (
	"context"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/huge"
)

// A GridCache lets the steps of a series share the arrays of each cochain that does not change between them. The
// zero value is empty. It is not safe for concurrent use, and a cochain that it has seen must not be modified.
type GridCache struct {
	// byName holds a *shown of real or of complex numbers, or nil for a cochain that has changed.
	byName map[string]any
}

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
		old.Kind() == c.Kind() && old.Degree() == c.Degree() && huge.Equal(old.Values(), c.Values()) &&
		huge.Equal(s.points, g.t.Points) && huge.Equal(s.orientation, g.t.Orientation)
}

// cachedArrays returns the arrays of a view of c. The cache may be nil.
func cachedArrays[T bundle.Number](
	ctx context.Context, cache *GridCache, g *grid, c Named[T], v view[T],
) ([]mesh.Field, error) {
	if cache == nil {
		return v.arrays(ctx, c.Name)
	}
	before, seen := cache.byName[c.Name]
	if s, ok := before.(*shown[T]); ok && s.fits(g, c.Cochain) {
		return s.arrays, nil
	}
	if cache.byName == nil {
		cache.byName = map[string]any{}
	}
	cache.byName[c.Name] = nil // What has changed once will change again, and is not worth its memory.
	arrays, err := v.arrays(ctx, c.Name)
	if !seen && err == nil {
		cache.byName[c.Name] = &shown[T]{c.Cochain, g.t.Points, g.t.Orientation, arrays}
	}
	return arrays, err
}
