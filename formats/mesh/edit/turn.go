package edit

import (
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/fields"
	"github.com/dvb/dvb/internal/linalg/affine"
	"github.com/dvb/dvb/internal/par"
)

// turnFields turns the vectors and tensors of a mesh whose struct is the caller's own.
func turnFields(m *mesh.Mesh, g affine.Map) (notes []string) {
	var guessed, left []string
	for _, list := range fieldsOf(m) {
		*list = slices.Clone(*list)
		for i, f := range *list {
			meaning := f.Meaning()
			// Three numbers that belong to no place may be anything.
			if meaning.Kind == mesh.Scalar || meaning.Guessed && list == &m.GlobalFields {
				continue
			}
			turned, ok := turnField(f, g)
			if !ok {
				left = append(left, f.Name)
			} else if (*list)[i] = turned; meaning.Guessed {
				guessed = append(guessed, f.Name)
			}
		}
	}
	if guessed != nil {
		notes = append(notes, fmt.Sprintf("the fields %q turn with the mesh, as vectors and tensors, "+
			"by their number of components", guessed))
	}
	if left != nil {
		notes = append(notes, fmt.Sprintf("the fields %q keep their components, and do not turn with the mesh", left))
	}
	return notes
}

// A turning gives some components of a field, each as a sum of its old components. The others stay.
type turning map[int][]term

// turnField returns a field in turned axes, if it is a vector or a tensor, or lists vectors that have room to turn.
func turnField(f mesh.Field, g affine.Map) (_ mesh.Field, ok bool) {
	t, meaning := turning{}, f.Meaning()
	translation, rotation, isMotion := f.Motion()
	switch {
	case isMotion:
		ok = t.add(translation[:], g.Linear[:]) && t.add(rotation[:], g.Linear[:])
	case meaning.Kind == mesh.Vector && f.Components <= 3:
		along := axesOf(&f)
		if ok = t.add(along[:], g.Linear[:]); !ok {
			f = fields.Arrange(f, 0, 1, -1)
			f.Labels, f.Kind = nil, mesh.Vector
			ok = t.add([]int{0, 1, 2}, g.Linear[:])
		}
	case meaning.Rows == 2 || meaning.Rows == 3:
		if ok = t.addMatrix(meaning, g); !ok {
			order := fields.ByRows
			if meaning.Kind == mesh.Symmetric {
				order = fields.VTKOrder
			}
			f = fields.Entries(f, order)
			f.Kind = meaning.Kind
			clear(t)
			ok = t.addMatrix(f.Meaning(), g)
		}
	}
	if !ok {
		return f, false
	}
	old, n := assemble.Reals(f), f.Components
	f.Values, f.Ints = slices.Clone(old), nil
	for c, terms := range t {
		par.Each(f.Len(), 1<<15, func(lo, hi int) {
			for i := lo; i < hi; i++ {
				sum := 0.0
				for _, t := range terms {
					sum += t.weight * old[i*n+t.node]
				}
				f.Values[i*n+c] = sum
			}
		})
	}
	return f, true
}

// add takes in the entries of one object, given the component that holds each, or −1 for a 0, and the square matrix
// that turns them. It reports false if an entry that has no component would get a value.
func (t turning) add(components []int, matrix []float64) bool {
	for i, to := range components {
		var terms []term
		for j, from := range components {
			if weight := matrix[i*len(components)+j]; weight != 0 && from >= 0 {
				terms = append(terms, term{from, weight})
			}
		}
		if to >= 0 {
			t[to] = terms
		} else if terms != nil {
			return false
		}
	}
	return true
}

// addMatrix is add for a matrix S, which becomes R S Rᵀ: entry (i, j) takes R_ik R_jl of entry (k, l).
func (t turning) addMatrix(meaning mesh.Meaning, g affine.Map) bool {
	var components [9]int
	var matrix [81]float64
	for a := range components {
		i, j := a/3, a%3
		components[a] = meaning.Entries[i][j]
		for b := range components {
			matrix[9*a+b] = g.Linear[3*i+b/3] * g.Linear[3*j+b%3]
		}
	}
	return t.add(components[:], matrix[:])
}
