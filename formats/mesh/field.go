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
	// Type is the file's type for the values, by VTK's name: "Bit", "Int8" to "Int64", "UInt8" to "UInt64", or
	// "Float32". It may be empty. A writer uses it if its format has that type and the type holds every value.
	// With "UInt64", an entry of Ints stands for the uint64 that has the same bits.
	Type string
	// Roles is what the file declares the field to be, by VTK's names, such as "Scalars", "Vectors", "Normals",
	// "Tensors", "TCoords" or "GlobalIds". The earliest field with a role is the one that a viewer uses for it.
	Roles []string
	// Kind is what the file or the user declares the components to be. It may be empty: ask [Field.Meaning].
	Kind Kind
	// Nodal tells that each tuple is its point's share of a total, as a nodal force is. Such values are summed;
	// they are no density, and mean nothing between the points.
	Nodal bool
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
	if f.Ints == nil {
		return f.Values[i*f.Components+j]
	}
	v := f.Ints[i*f.Components+j]
	if v < 0 && f.Type == "UInt64" {
		return float64(uint64(v))
	}
	return float64(v)
}
