package job

import (
	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/workflow/internal/casefile"
	"github.com/dvb/dvb/workflow/internal/results"
)

// Options are the flags that say how to read the input and what bundle to put on it.
type Options struct {
	// grids serves the steps of a series, and may be nil.
	grids *exporters.GridCache
	Read  formats.Options
	// Step is the time step, or nil for the default.
	Step *int

	// Case is the case file, or nil, with the flags that amend it applied. CasePath is its path.
	Case     *casefile.File
	CasePath string

	Gauge  string
	Scheme results.Scheme
	// Tol is the tolerance, or 0 for the default.
	Tol float64

	// Periodic says which sides to glue: "file", or axes such as "x,y".
	Periodic string
	// Groups are the groups whose union is kept.
	Groups []string
	// SourceOrientation takes each cell as the file winds it, and not by geometry.
	SourceOrientation bool
	// Uncut keeps a surface whole where a connection would cut it into manifold sheets.
	Uncut bool

	// Note, if not nil, is told whatever the user should know.
	Note func(string)

	// Reuse, if not nil, has what earlier jobs have read and made.
	Reuse *Reuse

	// everyStep tells that all time steps will be read.
	everyStep bool
}

// Tell passes notes on.
func (o Options) Tell(notes ...string) {
	for i := 0; i < len(notes) && o.Note != nil; i++ {
		o.Note(notes[i])
	}
}
