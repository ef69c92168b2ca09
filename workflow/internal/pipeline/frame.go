package pipeline

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/formats/archive"
	"github.com/dvb/dvb/formats/mesh"
	staging "github.com/dvb/dvb/internal/codec/stage"
	"github.com/dvb/dvb/workflow/internal/casefile"
)

// A Frame is one time step of an input, or of one part of it, with the options that apply to it.
type Frame struct {
	Options
	// Path names the input in messages.
	Path string
	// Index is the number of the time step, and Time its time, or nil.
	Index int
	Time  *float64
	// Mesh is nil for an archive that holds only a complex. Archive is nil unless the input is one.
	Mesh    *mesh.Mesh
	Archive *archive.Archive
	// Repeats tells that further frames follow on this input, so that it pays to keep what is large.
	Repeats bool

	// rest has the points that the map moved, for as long as Mesh has their images. See [Frame.AtRest].
	rest *mesh.Mesh
	// isShaped tells that the steps of [Frame.Shaped] have been taken already.
	isShaped bool
	files    []string
	// choices is nil unless fields or groups are kept, dropped or renamed.
	choices *choices
	// inSeries tells that the input has other time steps.
	inSeries bool
	memo     *memo
}

// With returns a copy of the frame on another mesh.
func (f *Frame) With(m *mesh.Mesh) *Frame {
	other := *f
	other.Mesh = m
	if f.rest != nil && !sharePoints(f.Mesh, m) {
		other.rest = nil
	}
	return &other
}

func sharePoints(a, b *mesh.Mesh) bool {
	return len(a.Points) == len(b.Points) && (len(a.Points) == 0 || &a.Points[0] == &b.Points[0])
}

// Bind parses the case, whose formulas may read the fields of the mesh.
// It has a map only where that can still be followed within the cells, as [Frame.AtRest] tells.
func (f *Frame) Bind() (*casefile.Case, error) {
	c, err := cmp.Or(f.Case, new(casefile.File)).BindAt(f.Mesh, f.Time)
	if err == nil && f.Mesh != nil && f.rest == nil {
		c.Map = nil
	}
	return c, err
}

// Locate puts the input's name before an error, unless that is nil.
func (f *Frame) Locate(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", f.Path, f.withDeckHint(err))
}

// Inputs lists the files that no output may replace.
func (f *Frame) Inputs() []string {
	inputs := append(slices.Clone(f.files), f.CasePath)
	if f.Mesh != nil {
		inputs = append(inputs, f.Mesh.Sources...)
	}
	return inputs
}

// AddInputs adds [Frame.Inputs] to those of other frames, in a time that does not grow with the steps of a series.
func (f *Frame) AddInputs(inputs *staging.Paths) {
	inputs.Add(f.files...)
	inputs.Add(f.CasePath)
	if f.Mesh != nil {
		inputs.Add(f.Mesh.Sources...)
	}
}

// Tolerance returns the relative error that an integral may have.
func (f *Frame) Tolerance() float64 { return cmp.Or(f.Tol, discretize.DefaultTolerance) }
