package exodus

import (
	"errors"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/fields"
	"github.com/dvb/dvb/internal/huge"
)

// A result is a field that some step has.
type result struct {
	fieldKey
	meaning mesh.Meaning
	labels  []string
	// leavesPlane tells that a third component is not always 0.
	leavesPlane bool
	// inBlock and inSideSet tell where a cell field has any value.
	inBlock, inSideSet []bool
}

// survey goes through the steps for their fields, since the file's header must name them all.
// It ends the file before a step that has another mesh.
func (w *writer) survey() (results []*result, err error) {
	known := map[fieldKey]*result{}
	moves := false
	for i := range w.steps.count {
		f, err := w.steps.load(i)
		if errors.Is(err, errOtherMesh) {
			w.steps.count = i
			break
		} else if err != nil {
			return nil, err
		}
		moves = moves || !huge.Equal(f.Points, w.Points)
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
			for i, r := 0, known[key]; w.axes < 3 && key.width == 3 && !r.leavesPlane && i < field.Len(); i++ {
				r.leavesPlane = math.Abs(field.At(i, 2)) > 0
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
	if doubt := fields.Doubt(f); doubt != "" && f.Components == 6 {
		w.notes.Addf("%s", doubt)
	}
	return &result{
		fieldKey: key, meaning: f.Meaning(), labels: f.Labels,
		inBlock: make([]bool, len(w.blocks)), inSideSet: make([]bool, len(w.SideSets)),
	}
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
