package measure

import (
	"math"
	"slices"

	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// A sum adds numbers with Neumaier's compensation, so that its error does not grow with their count.
type sum struct{ rounded, lost float64 }

func (s *sum) add(x float64) {
	// Knuth's two-sum gives the rounding error of an addition without a branch.
	next := s.rounded + x
	taken := next - s.rounded
	s.lost += s.rounded - (next - taken) + (x - taken)
	s.rounded = next
}

func (s *sum) join(other sum) {
	s.add(other.rounded)
	s.lost += other.lost
}

func (s *sum) value() float64 { return s.rounded + s.lost }

// A doubt gathers the differences between two rules on many pieces.
type doubt struct{ signed, absolute, squares float64 }

func (d *doubt) add(x float64) {
	if vec.IsFinite(x) {
		d.join(doubt{x, math.Abs(x), x * x})
	}
}

func (d *doubt) join(other doubt) {
	d.signed, d.absolute, d.squares = d.signed+other.signed, d.absolute+other.absolute, d.squares+other.squares
}

// bound estimates the error of the pieces' total. Their errors have a common bias, which the signed sum shows, and
// beyond it they scatter, so that they add as squares.
func (d *doubt) bound() float64 { return min(d.absolute, math.Abs(d.signed)+3*math.Sqrt(d.squares)) }

// SumRows adds up the rows of a table that are finite throughout, and counts those.
func SumRows(rows []float64, width int) (totals []float64, count int) {
	sums := make([]sum, width)
	for row := range slices.Chunk(rows, width) {
		if !linalg.Finite(row) {
			continue
		}
		count++
		for c, x := range row {
			sums[c].add(x)
		}
	}
	for c := range sums {
		totals = append(totals, sums[c].value())
	}
	return totals, count
}
