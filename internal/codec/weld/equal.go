package weld

import (
	"context"
	"math"
)

// Equal gives each point the number of the earliest that equals it, among those that are the earliest.
func Equal(ctx context.Context, points []float64) ([]int32, error) {
	keys := make([]Key[uint64], len(points)/3)
	for i, x := range points {
		keys[i/3][i%3] = math.Float64bits(x + 0) // −0 + 0 is 0.
	}
	renumber := make([]int32, len(keys))
	_, err := Exact(ctx, []*Piece[uint64]{NewPiece(keys)}, renumber, math.Float64frombits)
	return renumber, err
}
