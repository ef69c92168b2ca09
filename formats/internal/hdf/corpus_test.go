package hdf_test

import (
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/hdf5/hdf5test"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/testing/testenv"
)

// containers are the formats that may be kept in HDF5.
var containers = []string{"XDMF", "VTKHDF", "MED"}

func TestCorpusCellsAreSound(t *testing.T) {
	for _, s := range testenv.Corpus(t, containers...) {
		m, err := formats.Read(s.Path)
		if err != nil {
			t.Error(err)
			continue
		}
		// Legacy FEniCS sorts each cell's vertices, and one file's hexahedra are twisted as they stand.
		valid := !strings.Contains(s.Path, "checkpoint") && !strings.Contains(s.Path, "unstructured_temporal")
		for c, cell := range m.Types {
			if cell.Dimension() == 3 && valid && hdf5test.Volume(m, c) <= 0 {
				t.Fatalf("%s: the %v %d has the volume %v", s.Path, cell, c, hdf5test.Volume(m, c))
			} else if cell.Order() > 1 && s.Is("MED") && !nodesInPlace(m, c) {
				t.Fatalf("%s: the %v %d is scrambled", s.Path, cell, c)
			}
		}
	}
}

// nodesInPlace reports whether each further node of a quadratic cell is nearer than any other
// to the mean of the corners whose mean it is in the reference cell.
func nodesInPlace(m *mesh.Mesh, c int) bool {
	nodes, corners := m.Cell(c), m.Types[c].Linear().NumNodes()
	reference := &mesh.Mesh{Points: m.Types[c].ReferenceNodes()}
	for k := corners; k < len(nodes); k++ {
		var place r3.Vec
		around := cornersAround(reference, corners, submesh.Point(reference.Points, int32(k)))
		for _, corner := range around {
			place = r3.Add(place, r3.Scale(1/float64(len(around)), submesh.Point(m.Points, nodes[corner])))
		}
		distance := func(p int32) float64 { return r3.Norm(r3.Sub(submesh.Point(m.Points, p), place)) }
		if slices.ContainsFunc(nodes, func(p int32) bool { return distance(p) < distance(nodes[k]) }) {
			return false
		}
	}
	return true
}

// cornersAround returns the largest set of corners whose mean is the place.
func cornersAround(reference *mesh.Mesh, corners int, place r3.Vec) (best []int) {
	for subset := range 1 << corners {
		var set []int
		var sum r3.Vec
		for k := range corners {
			if subset>>k&1 == 1 {
				set, sum = append(set, k), r3.Add(sum, r3.Sub(submesh.Point(reference.Points, int32(k)), place))
			}
		}
		if r3.Norm(sum) < 1e-12 && len(set) > len(best) {
			best = set
		}
	}
	return best
}
