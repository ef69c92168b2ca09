package exodus

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/fields"
)

// A variable is one component of a result, since Exodus has only scalars. Component −1 is 0 everywhere.
type variable struct {
	*result
	component int
	ending    string
}

// symmetricOrder is the only one in which ParaView knows a symmetric tensor.
var symmetricOrder = []string{"xx", "yy", "zz", "xy", "yz", "zx"}

// variables returns those of a result, with the endings by which readers know a vector or a tensor if it is one.
func (w *writer) variables(r *result) (list []variable) {
	add := func(component int, ending string) { list = append(list, variable{r, component, "_" + ending}) }
	m := r.meaning
	switch {
	case m.Kind == mesh.Scalar:
		return []variable{{r, 0, ""}}
	case m.Kind == mesh.Vector && r.width <= 3:
		// VTK displaces a mesh only by a vector that has as many components as there are coordinates.
		count := r.width
		if w.axes < 3 && !r.leavesPlane {
			count = 2
		} else if !m.Guessed {
			count = 3
		}
		for j := range count {
			add(j, "xyz"[j:j+1])
		}
		if count > r.width {
			list[r.width].component = -1
		}
	case m.Rows == 3 || m.Rows == 2 && !m.Guessed:
		order := fields.ByRows
		if m.Kind == mesh.Symmetric {
			order = symmetricOrder
		}
		for _, axes := range order {
			add(m.Entries[axes[0]-'x'][axes[1]-'x'], axes)
		}
	default:
		for j := range r.width {
			if r.labels != nil {
				add(j, r.labels[j])
			} else {
				add(j, strconv.Itoa(j+1))
			}
		}
		w.notes.Addf("Exodus has only scalars, so the %d components of %q are separate variables, %q to %q",
			r.width, r.name, r.name+list[0].ending, r.name+list[r.width-1].ending)
	}
	return list
}

// name returns the names of some variables. Components choose before scalars, so that their fields stay whole.
func (w *writer) name(variables []variable) []string {
	names, taken := make([]string, len(variables)), newNames()
	var scalars []string
	folded := map[string]string{}
	for _, isScalar := range []bool{false, true} {
		for i, v := range variables {
			if (v.ending == "") != isScalar {
				continue
			}
			stem := cmp.Or(v.name, "field")
			if v.repeat > 0 {
				stem = w.notes.Renamed("field", v.name, stem+"_"+strconv.Itoa(v.repeat+1))
			}
			names[i] = w.notes.Renamed("field", stem+v.ending, taken.Fit(stem+v.ending))
			if isScalar {
				scalars, folded[strings.ToLower(names[i])] = append(scalars, names[i]), names[i]
			}
		}
	}
	for _, name := range scalars {
		for _, pair := range [][2]string{{"xx", "yy"}, {"x", "y"}} {
			stem, ok := strings.CutSuffix(strings.ToLower(name), pair[0])
			if other := folded[stem+pair[1]]; ok && stem != "" && other != "" {
				w.notes.Addf("readers of Exodus may join %q, %q and their like into one field", name, other)
				break
			}
		}
	}
	return names
}
