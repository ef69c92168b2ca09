package measure

import "math"

// A sum adds numbers with Neumaier's compensation, so that its error does not grow with their count.
type sum struct {
	rounded, lost float64
	// bulk adds the absolute values of the finite terms.
	bulk float64
}

func (s *sum) add(x float64) {
	// Knuth's two-sum gives the rounding error of an addition without a branch.
	next := s.rounded + x
	taken := next - s.rounded
	s.lost += s.rounded - (next - taken) + (x - taken)
	s.rounded = next
	if isFinite(x) {
		s.bulk += math.Abs(x)
	}
}

func (s *sum) join(other sum) {
	bulk := s.bulk + other.bulk
	s.add(other.rounded)
	s.lost, s.bulk = s.lost+other.lost, bulk
}

func (s *sum) value() float64 { return s.rounded + s.lost }
