package exodus

import (
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/internal/assemble"
)

// Exodus has only scalars. These are the endings of the names that make one field, in the order in which they are
// tried. A component may have either of two endings.
var (
	fullTensor      = []string{"xx", "xy", "xz", "yx", "yy", "yz", "zx", "zy", "zz"}
	symmetricTensor = []string{"xx", "yy", "zz", "xy yx", "yz zy", "xz zx"}
	vector          = []string{"x", "y", "z"}
	planeVector     = []string{"x", "y"}
)

// A combiner joins the scalars whose names differ only in their endings.
type combiner struct {
	scalars
	// position finds a name by what comes before its axes, and the axes in small letters.
	position map[[2]string]int
	taken    []bool
}

func split(name string, letters int) (stem, axes string) {
	cut := max(len(name)-letters, 0)
	return name[:cut], strings.ToLower(name[cut:])
}

// combine returns the fields, in the order of their leading scalars.
func (r *reader) combine(s scalars) []fieldSource {
	c := combiner{s, map[[2]string]int{}, make([]bool, len(s.names))}
	for i, name := range slices.Backward(s.names) {
		for letters := 1; letters <= 2; letters++ {
			stem, axes := split(name, letters)
			c.position[[2]string{stem, axes}] = i
		}
	}
	fields, joined := make([]fieldSource, len(s.names)), map[string]bool{}
	for _, endings := range [][]string{fullTensor, symmetricTensor, vector, planeVector} {
		for i := range s.names {
			field := c.gather(i, endings)
			if field.components == nil {
				continue
			}
			if len(endings) == 2 && r.flat {
				field.components, field.labels = append(field.components, nil), vector
			}
			plain := field.name
			for s.pieces[field.name] != nil || joined[field.name] {
				field.name += "_" + strings.Join(vector, "")
			}
			if field.name != plain {
				assemble.Notef(r.m, "the components of %q make the field %q, as that name is taken", plain, field.name)
			}
			fields[i], joined[field.name] = field, true
		}
	}
	for i, name := range s.names {
		if !c.taken[i] {
			fields[i] = fieldSource{name: name, components: [][]piece{s.pieces[name]}}
		}
	}
	return slices.DeleteFunc(fields, func(f fieldSource) bool { return f.components == nil })
}

// gather returns the field whose leading component is scalar i, if all its other components are there too.
func (c *combiner) gather(i int, endings []string) (field fieldSource) {
	stem, axes := split(c.names[i], len(endings[0]))
	name := strings.TrimRight(stem, "_- .")
	if axes != endings[0] || name == "" || len(axes) == 1 && c.isRow(stem) {
		return fieldSource{}
	}
	var members []int
	for _, spellings := range endings {
		member := -1
		for spelling := range strings.FieldsSeq(spellings) {
			if k, ok := c.position[[2]string{stem, spelling}]; ok && !c.taken[k] && member < 0 {
				member = k
			}
		}
		if member < 0 {
			return fieldSource{}
		}
		members = append(members, member)
	}
	if len(endings) == len(symmetricTensor) {
		slices.Sort(members) // The labels tell the order, so the file's is kept.
	}
	field.name = name
	for _, k := range members {
		_, label := split(c.names[k], len(axes))
		field.labels, field.components = append(field.labels, label), append(field.components, c.pieces[c.names[k]])
		c.taken[k] = true
	}
	return field
}

// isRow reports whether a stem ends in the leading axis of an incomplete tensor, as in stress_xx and stress_xy.
func (c *combiner) isRow(stem string) bool {
	rest, axis := split(stem, 1)
	if !slices.Contains(vector, axis) {
		return false
	}
	return strings.HasSuffix(rest, "_") || slices.ContainsFunc(vector, func(other string) bool {
		_, ok := c.position[[2]string{rest, other + other}]
		return ok && other != axis
	})
}
