package mesh

// A Series is a file's time steps. It holds no open file.
type Series struct {
	// Times has the time of each step. It is nil for a file without time, which has one step.
	Times []float64
	// Analyses names the analysis that each step belongs to, such as "static" or "modes". The times of different
	// analyses do not compare. It is nil if the file does not tell.
	Analyses []string
	// Step loads step i, for 0 ≤ i < Len(). Steps may share their arrays.
	Step func(i int) (*Mesh, error)
}

// Still returns the series whose only step is m.
func Still(m *Mesh) *Series {
	return &Series{Step: func(int) (*Mesh, error) { return m, nil }}
}

// Len returns the number of steps.
func (s *Series) Len() int { return max(1, len(s.Times)) }
