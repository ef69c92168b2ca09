//go:build interop

package gmsh

import (
	"testing"

	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/msh"
	"github.com/dvb/dvb/internal/codec/msh/mshtest"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func TestInteropGmshFindsGroupsAndFields(t *testing.T) {
	var paths []string
	var want []*mesh.Mesh
	for seed, opt := range kinds {
		m := mixed(uint64(seed))
		path, _ := write(t, m, opt)
		changed, _ := write(t, foreign(), opt)
		empty, _ := write(t, &mesh.Mesh{}, opt)
		paths, want = append(paths, path, changed, empty), append(want, m,
			testenv.Must(formats.Read(changed)), &mesh.Mesh{})
	}
	// Whatever its type, a cell is written as one that Gmsh loads.
	every := &mesh.Mesh{}
	for number := range int64(140) {
		if cell, ok := msh.Type(number); ok {
			addReference(every, cell)
		}
	}
	path, _ := write(t, every, Options{})
	paths, want = append(paths, path), append(want, testenv.Must(formats.Read(path)))
	for i, model := range mshtest.Open(t, paths...) {
		model.Agrees(t, want[i], 0)
	}
}
