package hdf

import (
	"cmp"
	"strings"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/hdfmesh"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/hdf5"
)

// readDolfin reads a group with the datasets topology and coordinates, or geometry, as DOLFIN
// writes a mesh. A group that has values too is a function on the mesh's cells or facets.
func readDolfin(root hdf5.Node, name string) (*mesh.Mesh, error) {
	var meshes, functions []hdf5.Node
	groups, _ := walk(root)
	for _, g := range groups {
		if topology := g.Child("topology"); !topology.Exists() || topology.IsGroup() {
			continue
		} else if valuesOf(g).Exists() {
			functions = append(functions, g)
		} else if pointsOf(g).Exists() {
			meshes = append(meshes, g)
		}
	}
	if len(meshes) == 0 {
		return nil, needDatasets(root, "the HDF5 file has no layout that is known to hold a mesh")
	}
	chosen, err := chooseGroup(meshes, name)
	if err != nil {
		return nil, err
	}
	m, err := readBare(pointsOf(chosen), chosen.Child("topology"))
	if err != nil {
		return nil, err
	}
	m.Format = "DOLFIN HDF5"
	var patches []assemble.Patch
	for _, g := range functions {
		if len(meshes) > 1 {
			assemble.Notef(m, "%q is left out, since the file does not tell which mesh it is on", g.Path)
		} else if patch, err := readMarkers(m, g); err != nil {
			assemble.Notef(m, "%q is left out: %v", g.Path, err)
		} else {
			patches = append(patches, patch)
		}
	}
	m.CellFields, err = assemble.Fields(m.NumCells(), patches)
	return m, err
}

func either(g hdf5.Node, name, otherwise string) hdf5.Node {
	if g.Child(name).Exists() {
		return g.Child(name)
	}
	return g.Child(otherwise)
}

func pointsOf(g hdf5.Node) hdf5.Node { return either(g, "coordinates", "geometry") }
func valuesOf(g hdf5.Node) hdf5.Node { return either(g, "values", "Values") }

func chooseGroup(meshes []hdf5.Node, name string) (hdf5.Node, error) {
	var paths []string
	for _, g := range meshes {
		if name == "" && len(meshes) == 1 || name != "" && g.Path == "/"+strings.Trim(name, "/") {
			return g, nil
		}
		paths = append(paths, g.Path)
	}
	return hdf5.Node{}, source.Unsupportedf("choose a mesh with Options.Mesh NAME; the file has %q", paths)
}

// readMarkers lays the cells of a function over m, and makes groups of its values if they are integers.
func readMarkers(m *mesh.Mesh, g hdf5.Node) (patch assemble.Patch, err error) {
	topology, topologyErr := g.Child("topology").Dataset()
	values, valuesErr := valuesOf(g).Dataset()
	if err := cmp.Or(topologyErr, valuesErr); err != nil {
		return patch, err
	} else if values.Len() != topology.Rows() || values.Columns() != 1 {
		return patch, values.Errorf("has %d values for %d cells", values.Len(), topology.Rows())
	}
	nodes, err := hdf5.Read[int32](topology)
	if err != nil {
		return patch, err
	}
	layer := &mesh.Mesh{Points: m.Points}
	if err := setCells(layer, g.Child("topology"), nodes, topology.Columns()); err != nil {
		return patch, err
	} else if patch.Field, err = hdfmesh.Field(g.Name(), values, 0, values.Rows()); err != nil {
		return patch, err
	}
	patch.Rows = assemble.Overlay(m, layer)
	assemble.AddTags(m, g.Name(), patch.Rows, patch.Ints)
	return patch, nil
}
