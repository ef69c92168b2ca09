package workflow

import (
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/workflow/internal/pipeline"
)

// A Source is what is worked on: a file, or meshes in memory. Its methods do what the functions of their names do
// for a path. They never change a mesh that they are given.
type Source struct{ source pipeline.Source }

// inMemory names a source that is no file in messages.
const inMemory = "the mesh in memory"

// FromFile returns the source that reads the file at path.
func FromFile(path string) Source { return Source{pipeline.Source{Path: path}} }

// FromMesh returns the source whose one step is m.
func FromMesh(m *mesh.Mesh) Source { return FromSeries(mesh.Still(m)) }

// FromSeries returns the source of a solver's time steps. They are asked for one at a time, and a step's
// arrays are not read once the next has been asked for, so a solver may reuse them.
func FromSeries(s *mesh.Series) Source {
	if s == nil {
		s = mesh.Still(nil)
	}
	return Source{pipeline.Source{Path: inMemory, Series: s}}
}
