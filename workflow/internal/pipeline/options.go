package pipeline

import (
	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/internal/codec/fields"
	"github.com/dvb/dvb/workflow/internal/casefile"
	"github.com/dvb/dvb/workflow/internal/results"
)

// Options say how to read the input, which steps to take and what bundle to put on it.
type Options struct {
	Read formats.Options
	// As says what some fields are.
	As []fields.Declaration
	// Step is the time step, or nil for the default. A negative one counts from the end.
	Step *int
	// Window, if not nil, has the time steps to choose from, and OverTime is empty or one of the [Reductions].
	Window   *Window
	OverTime string
	// EveryStep makes all time steps the default, and not the earliest alone.
	EveryStep bool

	// From, if not nil, gives the input its fields.
	From *Donor

	// Case is the case file, or nil, with the flags that amend it applied. CasePath is its path.
	Case     *casefile.File
	CasePath string

	// Filter, if not nil, spares the reader the fields that the case drops.
	Filter *Filter
	// Whole tells that the input is all that the run reads, so that a name which it lacks is a mistake.
	Whole bool

	Gauge  string
	Scheme results.Scheme
	// Tol is the tolerance, or 0 for the default.
	Tol float64

	// Periodic says which sides to glue: "file", or axes such as "x,y".
	Periodic string
	// Sets is the path of a file whose groups the mesh gets, or empty.
	Sets string
	// IsPart tells that the input is one part of a mesh, and Converts that it will never have its halo.
	IsPart, Converts bool
	// Groups are the groups whose union is kept.
	Groups []string
	// SourceOrientation takes each cell as the file winds it, and not by geometry.
	SourceOrientation bool
	// Uncut keeps a surface whole where a connection would cut it into manifold sheets.
	Uncut bool

	// Drawn tells that the mesh goes into a picture, which shows how a derived field varies within each cell.
	Drawn bool

	// Note, if not nil, is told whatever the user should know.
	Note func(string)

	// Sweep, if not nil, is what this run shares with the others of a sweep.
	Sweep *Sweep
}

// Tell passes notes on.
func (o Options) Tell(notes ...string) {
	for i := 0; i < len(notes) && o.Note != nil; i++ {
		o.Note(notes[i])
	}
}

// Decoding returns what is left to the reader. Welding, pruning and making groups are steps.
func (o Options) Decoding() formats.Options {
	read := o.Read
	read.Weld, read.WeldEqual, read.Prune, read.GroupsFrom = 0, false, false, ""
	if o.Filter != nil {
		o.Filter.heed(o)
		read.Filter = o.Filter
	}
	return read
}
