// Package fit reduces a mesh to what a format can hold, and tells what that changes.
package fit

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
)

// Notes gathers what a writer has to tell.
type Notes struct {
	// Format is the format's name, as it opens a sentence.
	Format string
	List   []string
}

// Addf adds a note.
func (n *Notes) Addf(format string, args ...any) {
	n.List = append(n.List, fmt.Sprintf(format, args...))
}

// LeaveOut names the things, if any, that are not written because the format has no what, a plural noun.
func (n *Notes) LeaveOut(what string, names []string) {
	if len(names) == 0 {
		return
	}
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = strconv.Quote(name)
	}
	n.Addf("%s has no %s; these are left out: %s", n.Format, what, strings.Join(quoted, ", "))
}

// Fields is [Notes.LeaveOut] for fields.
func (n *Notes) Fields(what string, lists ...[]mesh.Field) {
	var names []string
	for _, f := range slices.Concat(lists...) {
		names = append(names, f.Name)
	}
	n.LeaveOut(what, names)
}

// Unnumbered tells that the ids and entities of m, if it has any, are not written.
func (n *Notes) Unnumbered(m *mesh.Mesh) {
	if m.PointIDs != nil || m.CellIDs != nil || m.Entities != nil {
		n.Addf("%s has no ids or entities; they are left out", n.Format)
	}
}

// Renamed returns legal, and tells if that is not the name that the kind of thing had.
func (n *Notes) Renamed(kind, name, legal string) string {
	if legal != name {
		n.Addf("the %s %q is written as %q", kind, name, legal)
	}
	return legal
}
