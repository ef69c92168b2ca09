package casefile

import (
	"maps"
	"regexp"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/workflow/internal/connections"
	"github.com/dvb/dvb/workflow/internal/results"
)

var (
	// suffix matches what a grid adds to the name of a cochain.
	suffix = regexp.MustCompile(`_(re|im|norm|index|direction[0-9]+)$`)
	// solved matches the sections that commands find.
	solved = regexp.MustCompile(`^(solution|mode[0-9]+)$`)
)

// ReadsOutput reports whether a formula names an array that comes of the calculus, by itself or through
// definitions. stored lists the cochains of an archive.
func (f *File) ReadsOutput(text string, stored []string) bool {
	if f == nil {
		f = new(File)
	}
	cochains := append(slices.Clone(stored), results.F)
	for _, e := range slices.Concat(f.forms, f.results) {
		cochains = append(cochains, e.key)
	}
	var kind connections.Kind
	if f.connection != nil {
		kind, _ = kindOf(f.connection)
	}
	isOutput := func(word string) bool {
		stem := suffix.ReplaceAllString(word, "")
		return slices.Contains(cochains, word) || slices.Contains(cochains, stem) || solved.MatchString(stem) ||
			kind.Writes(word) || kind.Writes(stem)
	}
	return slices.ContainsFunc(slices.Collect(maps.Keys(f.wordsOf(&node{value: text}))), isOutput)
}

// Postpone splits off the derived fields that can be evaluated only on the output, since they read it. The early
// case is f itself if there are none. The late one has those fields, and the definitions.
func (f *File) Postpone(m *mesh.Mesh, time *float64, stored []string) (early, late *File) {
	if f == nil {
		return nil, new(File)
	}
	late = &File{define: f.define}
	names, err := f.Names(m, time)
	if err != nil {
		return f, late
	}
	isLate := func(e entry) bool {
		text, _ := e.arrayText()
		if !f.ReadsOutput(text, stored) {
			return false
		}
		_, _, err := names.Scope.ParseArray(text)
		return err != nil
	}
	rest := *f
	rest.define = slices.DeleteFunc(slices.Clone(f.define), isLate)
	rest.fields = slices.DeleteFunc(slices.Clone(f.fields), isLate)
	late.fields = slices.DeleteFunc(slices.Clone(f.fields), func(e entry) bool { return !isLate(e) })
	if len(rest.define)+len(rest.fields) == len(f.define)+len(f.fields) {
		return f, late
	}
	return &rest, late
}

// Definitions returns the case that has only the definitions of f.
func (f *File) Definitions() *File { return &File{define: f.define} }
