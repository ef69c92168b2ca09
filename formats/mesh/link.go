package mesh

import (
	"fmt"
	"math"
	"slices"
)

// A Link says that one side of a periodic mesh is a copy of another.
type Link struct {
	// Pairs holds two point indices for each point of the side: the copy, then its original.
	Pairs []int32
	// Affine is the 4×4 matrix, by rows, that moves each original (x, y, z, 1) onto its copy. It may be nil.
	Affine []float64
	// Copy and Original are the file's geometric entities for the two sides, both of this Dimension, or 0.
	Dimension      int
	Copy, Original int32
}

// Validate reports an inconsistency in a link of a mesh that has the given number of points.
func (l *Link) Validate(points int) error {
	isNotFinite := func(x float64) bool { return !(math.Abs(x) <= math.MaxFloat64) }
	switch {
	case len(l.Pairs)%2 != 0:
		return fmt.Errorf("a periodic link has %d points, which do not make pairs", len(l.Pairs))
	case l.Affine != nil && len(l.Affine) != 16:
		return fmt.Errorf("a periodic link has a transformation of %d numbers, not 16", len(l.Affine))
	case slices.ContainsFunc(l.Affine, isNotFinite):
		return fmt.Errorf("a periodic link has the transformation %v, which is not finite", l.Affine)
	case l.Dimension < 0 || l.Dimension > 3:
		return fmt.Errorf("a periodic link has the dimension %d, not 0 to 3", l.Dimension)
	}
	if err := inRange(l.Pairs, points); err != nil {
		return fmt.Errorf("a periodic link names the point %w", err)
	}
	return nil
}
