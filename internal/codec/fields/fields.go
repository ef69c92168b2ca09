// Package fields settles what the fields of a mesh are as it is read, and puts them in the form that a writer needs.
package fields

import (
	"fmt"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
)

// Arrange returns the field whose component c is component from[c] of f, or zero where that is negative.
func Arrange(f mesh.Field, from ...int) mesh.Field {
	if len(from) == f.Components && from[0] == 0 && slices.IsSorted(from) {
		return f
	}
	f.Values, f.Ints = submesh.Columns(f.Values, f.Components, from), submesh.Columns(f.Ints, f.Components, from)
	f.Labels = submesh.Columns(f.Labels, f.Components, from)
	f.Components = len(from)
	return f
}

// The entries of a matrix in the orders that formats have.
var (
	VTKOrder  = []string{"xx", "yy", "zz", "xy", "yz", "xz"}
	XDMFOrder = []string{"xx", "xy", "xz", "yy", "yz", "zz"}
	ByRows    = []string{"xx", "xy", "xz", "yx", "yy", "yz", "zx", "zy", "zz"}
)

// Entries returns a matrix of up to three rows with the named entries as its components. If it has labels, each
// stays with its values, and an entry that it lacked or held only once is labelled by its axes.
func Entries(f mesh.Field, names []string) mesh.Field {
	entries, from := f.Meaning().Entries, make([]int, len(names))
	for c, name := range names {
		from[c] = entries[name[0]-'x'][name[1]-'x']
	}
	labelled := f.Labels != nil && len(names) == f.Components
	f = Arrange(f, from...)
	if !labelled && (f.Labels != nil || !slices.IsSorted(from)) {
		f.Labels = names
	}
	return f
}

// Is reports whether f is known, and not only guessed, to be of a kind. A matrix must have at most three rows.
func Is(f mesh.Field, kind mesh.Kind) bool {
	m := f.Meaning()
	return m.Kind == kind && !m.Guessed && m.Rows <= 3 && (kind != mesh.Vector || f.Components <= 3)
}

// Standard returns f in the form that is understood without labels: a vector with three components, a symmetric
// matrix in [VTKOrder] and any other [ByRows]. A list, and a field whose kind is a guess, stay as they are.
func Standard(f mesh.Field) mesh.Field {
	switch {
	case Is(f, mesh.Vector) && f.Components == 2:
		f = Arrange(f, 0, 1, -1)
		if f.Labels != nil {
			f.Labels[2] = strings.NewReplacer("y", "z", "Y", "Z", "v", "w", "V", "W", "2", "3").Replace(f.Labels[1])
			if f.Meaning().Kind != mesh.Vector || f.Labels[2] == f.Labels[1] {
				f.Labels = []string{"x", "y", "z"}
			}
		}
	case Is(f, mesh.Symmetric):
		return Entries(f, VTKOrder)
	case Is(f, mesh.Matrix):
		return Entries(f, ByRows)
	}
	return f
}

// Labelled is [Standard] for a format that has labels. There a matrix of the plane keeps its few components.
func Labelled(f mesh.Field) mesh.Field {
	if f.Meaning().Rows > 0 && f.Components < 6 {
		f.Labels = Labels(f)
		return f
	}
	return Standard(f)
}

// LosesLabels reports whether the labels of a [Standard] field say more than the order of its components does.
func LosesLabels(f mesh.Field) bool {
	return f.Labels != nil && !Is(f, mesh.Vector) && !Is(f, mesh.Symmetric) && !Is(f, mesh.Matrix)
}

// Doubt returns the note for a field that is read as a matrix by a guess that may well be wrong, or "".
func Doubt(f *mesh.Field) string {
	if !f.Meaning().Guessed {
		return ""
	}
	if f.Components == 6 {
		return fmt.Sprintf("the six components of %q have no names, and are taken for a symmetric matrix "+
			"xx yy zz xy yz xz; Options.As NAME=KIND says what they are", f.Name)
	}
	for i := 0; f.Components == 4 && i < f.Len(); i++ {
		if xy, yx := f.At(i, 1), f.At(i, 2); xy < yx || xy > yx {
			return fmt.Sprintf("the four components of %q have no names, and are taken for a 2×2 matrix by rows, "+
				"which is not symmetric; if it is a plane stress or strain, give Options.As %s=xx,yy,zz,xy",
				f.Name, f.Name)
		}
	}
	return ""
}

// Labels returns those of f or, if it has none, labels that say what it is known to be.
func Labels(f mesh.Field) []string {
	switch {
	case f.Labels != nil:
		return f.Labels
	case Is(f, mesh.Vector):
		return []string{"x", "y", "z"}[:f.Components]
	case Is(f, mesh.Symmetric):
		return usualLabels[f.Components]
	case Is(f, mesh.Matrix) && f.Components == len(ByRows):
		return ByRows
	}
	return nil
}
