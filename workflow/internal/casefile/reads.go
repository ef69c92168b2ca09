package casefile

import (
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/fields"
)

// noting returns a function for [formula.Scope.Reads], which tells where a guess or a default decides what is read.
func noting(m *mesh.Mesh, tell func(string)) func(name string, whole, placed bool) {
	judged := map[string]bool{}
	return func(name string, whole, placed bool) {
		hasName := func(f mesh.Field) bool { return f.Name == name }
		if !placed && slices.ContainsFunc(m.PointFields, hasName) && slices.ContainsFunc(m.CellFields, hasName) {
			tell(fmt.Sprintf("%q is on the points and on the cells, and that on the points is read; "+
				"cell(%s) and point(%s) choose", name, name, name))
		}
		if !whole || judged[name] {
			return
		}
		judged[name] = true
		all := slices.Concat(m.PointFields, m.CellFields, m.CornerFields)
		if doubt := fields.Doubt(&all[slices.IndexFunc(all, hasName)]); doubt != "" {
			tell(doubt)
		}
	}
}

// WithoutFailing returns the case less those derived fields that fail on m for a reason that is excused.
// Any other failure is left for [File.BindAt] to tell.
func (f *File) WithoutFailing(m *mesh.Mesh, time *float64, excused func(error) bool) *File {
	rest := *f
	rest.Note = nil // The fields are parsed again.
	c, err := rest.Names(m, time)
	if err != nil {
		return f
	}
	rest.fields = slices.DeleteFunc(slices.Clone(f.fields), func(e entry) bool {
		if _, err := c.formulas([]entry{e}); err == nil || !excused(err) {
			return false
		}
		rest.failed = append(slices.Clip(rest.failed), e.key)
		return true
	})
	if len(rest.fields) == len(f.fields) {
		return f
	}
	rest.Note = f.Note
	return &rest
}

// Failed reports whether [File.WithoutFailing] took a derived field away. f may be nil.
func (f *File) Failed(name string) bool { return f != nil && slices.Contains(f.failed, name) }
