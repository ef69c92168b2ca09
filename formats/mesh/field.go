package mesh

// A Field is a named array of tuples. Component j of tuple i is entry
// i*Components+j of Values, or of Ints when that is not nil.
type Field struct {
	Name       string
	Components int
	// Labels names the components. It may be nil.
	Labels []string
	// Values is NaN where the file gives none.
	Values []float64
	Ints   []int64
}

// Len returns the number of tuples.
func (f *Field) Len() int {
	if f.Components < 1 {
		return 0
	}
	return (len(f.Values) + len(f.Ints)) / f.Components
}

// At returns component j of tuple i.
func (f *Field) At(i, j int) float64 {
	if f.Ints != nil {
		return float64(f.Ints[i*f.Components+j])
	}
	return f.Values[i*f.Components+j]
}
