package field

import (
	"context"
	"math"

	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/measure"
)

// Samples are the values of a formula at some points.
type Samples struct {
	// Shape is that of one value: it has no extent for a number, one for a vector and two for a matrix.
	Shape []int
	// Values has the entries at each point in turn, by rows. Imag has their
	// imaginary parts, or is nil if the formula is real.
	Values, Imag []float64
	// Outside lists, in increasing order, the points that no cell holds. Their entries are NaN.
	Outside []int
}

// At evaluates a formula at points of the cells of the highest dimension. A point on a face, an edge or a node gets
// the mean over the cells that share it, which matters for a gradient or a cell field. Give many points in one call:
// they are located and evaluated on all cores.
func (e *Evaluator) At(ctx context.Context, text string, points ...element.Point) (*Samples, error) {
	f, err := e.parse(text)
	if err != nil {
		return nil, err
	}
	rows, distances, err := measure.At(ctx, e.mesh, f.Nodes(), e.locator, points, 0)
	if err != nil {
		return nil, err
	}
	s := &Samples{Shape: f.Shape}
	s.Values, s.Imag = f.Split(rows)
	for i, distance := range distances {
		if math.IsInf(distance, 1) {
			s.Outside = append(s.Outside, i)
		}
	}
	return s, nil
}
