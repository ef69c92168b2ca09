package info

import (
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// A Field describes an array of the mesh.
type Field struct {
	Name string `json:"name"`
	// Location is "point", "cell", "corner" or "global".
	Location   string   `json:"location"`
	Components int      `json:"components"`
	Labels     []string `json:"labels,omitempty"`
	// Kind is "scalar", "vector", "symmetric", "matrix" or "list". Guessed tells that the file does not say so.
	Kind    mesh.Kind `json:"kind"`
	Guessed bool      `json:"guessed,omitempty"`
	// Nodal tells that the values are shares of a total, as nodal forces are.
	Nodal bool `json:"nodal,omitempty"`
	// Min and Max have an entry for each component. They are nil if one has no finite value.
	Min []float64 `json:"min,omitempty"`
	Max []float64 `json:"max,omitempty"`
	// Gaps counts the tuples that lack a finite value.
	Gaps int `json:"gaps,omitempty"`
}

func describe(f mesh.Field, location string) Field {
	d := Field{Name: f.Name, Location: location, Components: f.Components, Labels: f.Labels, Nodal: f.Nodal}
	meaning := f.Meaning()
	d.Kind, d.Guessed = meaning.Kind, meaning.Guessed
	if f.Len() == 0 {
		return d
	}
	low := slices.Repeat([]float64{math.Inf(1)}, f.Components)
	high := slices.Repeat([]float64{math.Inf(-1)}, f.Components)
	for i := range f.Len() {
		whole := true
		for c := range low {
			x := f.At(i, c)
			if vec.IsFinite(x) {
				low[c], high[c] = min(low[c], x), max(high[c], x)
			} else {
				whole = false
			}
		}
		if !whole {
			d.Gaps++
		}
	}
	if !slices.Contains(low, math.Inf(1)) {
		d.Min, d.Max = low, high
	}
	return d
}
