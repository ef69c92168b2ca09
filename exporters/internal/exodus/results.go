package exodus

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
)

// A result is a field that some step has.
type result struct {
	fieldKey
	// endings has what each component adds to the name, since a variable is a scalar.
	endings []string
	// inBlock and inSideSet tell where a cell field has any value.
	inBlock, inSideSet []bool
}

// survey goes through the steps for their fields, since the file's header must name them all.
func (w *writer) survey() (results []*result, err error) {
	known := map[fieldKey]*result{}
	moves := false
	for i := range w.steps.Len() {
		f, err := w.steps.load(i)
		if err != nil {
			return nil, err
		}
		moves = moves || !same(f.Points, w.Points)
		w.notes.Fields("fields on the corners of cells", f.CornerFields)
		for _, key := range f.keys {
			field := f.fields[key]
			if key.place == global && field.Len() != 1 {
				w.notes.Fields("global fields of several tuples", []mesh.Field{*field})
				continue
			}
			if known[key] == nil {
				known[key] = w.newResult(key, field)
				results = append(results, known[key])
			}
			if key.place == onCells {
				w.locate(known[key], field)
			}
		}
	}
	if w.steps.counted {
		w.notes.Addf("the times do not increase, as they must in Exodus, so the steps' numbers stand for them; "+
			"they are kept as the global variable %s", sourceTime)
	}
	if moves {
		w.notes.Addf("the points move from step to step, and Exodus has only those of step 0")
	}
	return results, nil
}

func (w *writer) newResult(key fieldKey, f *mesh.Field) *result {
	if slices.ContainsFunc(f.Ints, func(v int64) bool { return v > 1<<53 || v < -1<<53 }) {
		w.notes.Addf("Exodus has real variables only; the integers of %q above 2⁵³ are rounded", f.Name)
	}
	return &result{key, endings(f), make([]bool, len(w.blocks)), make([]bool, len(w.SideSets))}
}

// locate finds the blocks and side sets on which a cell field has values.
func (w *writer) locate(r *result, f *mesh.Field) {
	given := func(c int32) bool {
		return f.Ints != nil || slices.ContainsFunc(f.Values[int(c)*r.width:][:r.width], isNumber)
	}
	for i, b := range w.blocks {
		r.inBlock[i] = r.inBlock[i] || slices.ContainsFunc(b.Members, given)
	}
	for i, s := range w.SideSets {
		r.inSideSet[i] = r.inSideSet[i] ||
			slices.ContainsFunc(s.Members, func(c int32) bool { return w.number[c] == 0 && given(c) })
	}
}

func isNumber(x float64) bool { return !math.IsNaN(x) }

// axial reports whether the labels of a field, if it has any, leave its components as those along x, y and z.
func axial(f *mesh.Field) bool {
	for j, label := range f.Labels {
		label = strings.ToLower(label)
		if !strings.HasSuffix(label, "xyz"[j:j+1]) && !strings.HasSuffix(label, "123"[j:j+1]) {
			return false
		}
	}
	return true
}

// endings returns those by which readers know the components of a vector or a tensor, or else the labels or numbers.
func endings(f *mesh.Field) []string {
	at, labelled := f.Symmetric()
	switch n := f.Components; {
	case n == 1:
		return []string{""}
	case n <= 3 && axial(f):
		return []string{"_x", "_y", "_z"}[:n]
	case n == 6 && (labelled || f.Labels == nil):
		list := make([]string, n)
		for _, axes := range []string{"xx", "yy", "zz", "xy", "yz", "zx"} {
			list[at[axes[0]-'x'][axes[1]-'x']] = "_" + axes
		}
		return list
	case n == 9 && f.Labels == nil:
		return []string{"_xx", "_xy", "_xz", "_yx", "_yy", "_yz", "_zx", "_zy", "_zz"}
	}
	list := make([]string, f.Components)
	for j := range list {
		list[j] = "_" + strconv.Itoa(j+1)
		if f.Labels != nil {
			list[j] = "_" + f.Labels[j]
		}
	}
	return list
}
