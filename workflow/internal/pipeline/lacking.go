package pipeline

import (
	"errors"
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/spell"
	"github.com/dvb/dvb/workflow/internal/casefile"
)

// A solver may write a field at only some steps. Where all steps are taken, what needs such a field passes over the
// others. A name that no step has is still an error.

// A catalog finds out which fields the steps of a series have.
type catalog struct {
	series *mesh.Series
	// known has the names in the steps that were searched.
	known    map[string]bool
	searched map[int]bool
}

// reach is the number of steps that a search takes in a row, and again spread over the series.
const reach = 32

// holds reports whether a field is in some step near the given one, or in a sample of all.
func (c *catalog) holds(name string, near int) bool {
	n := c.series.Len()
	if n == 1 {
		return false
	}
	if c.known == nil {
		c.known, c.searched = map[string]bool{}, map[int]bool{}
	}
	var steps []int
	for i, analysis := range c.series.Analyses {
		if i == 0 || analysis != c.series.Analyses[i-1] {
			steps = append(steps, i)
		}
	}
	for i := range reach {
		steps = append(steps, (n-1)-(n-1)*i/(reach-1), (near+1+i)%n)
	}
	for i := 0; i < len(steps) && !c.known[name]; i++ {
		if c.searched[steps[i]] {
			continue
		}
		c.searched[steps[i]] = true
		m, err := c.series.Step(steps[i])
		if err != nil {
			return false
		}
		for _, field := range slices.Concat(m.PointFields, m.CellFields, m.CornerFields) {
			c.known[field.Name] = true
		}
	}
	return c.known[name]
}

// PassesOver reports whether err is only the want of a field that other steps have, and if so tells the user.
func (f *Frame) PassesOver(err error) bool {
	unknown, ok := errors.AsType[*spell.UnknownError](err)
	if !ok || f.memo == nil || !f.EveryStep || f.Step != nil {
		return false
	}
	if !slices.Contains([]string{"name", "mesh field", "form, result or field"}, unknown.What) {
		return false
	}
	if f.Case.Failed(unknown.Name) {
		return true
	}
	if !f.memo.catalog.holds(unknown.Name, f.Index) {
		return false
	}
	f.Tell(fmt.Sprintf("some steps lack %q, and what needs it passes over them", unknown.Name))
	return true
}

// withoutUnderivable returns the frame less each derived field of its case that [Frame.PassesOver].
func (f *Frame) withoutUnderivable() *Frame {
	if !f.inSeries || !f.EveryStep || !f.Case.Has(casefile.Fields) {
		return f
	}
	rest := *f
	rest.Case = f.Case.WithoutFailing(f.Mesh, f.Time, f.PassesOver)
	return &rest
}

// Analysis names that of the frame's step, where all steps are taken and they belong to several.
func (f *Frame) Analysis() string {
	if f.memo == nil || f.Time == nil {
		return ""
	}
	names := f.memo.catalog.series.Analyses
	if f.Index >= len(names) || slices.Min(names) == slices.Max(names) {
		return ""
	}
	return names[f.Index]
}
