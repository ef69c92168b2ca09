package med

import (
	"cmp"
	"context"
	"slices"
	"sort"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/hdfmesh"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/hdf5"
	"github.com/dvb/dvb/internal/codec/medcell"
	"github.com/dvb/dvb/internal/limits"
)

// A reader reads one mesh at one step.
type reader struct {
	*mesh.Mesh
	ctx    context.Context
	root   hdf5.Node
	entry  meshEntry
	at     stepID
	store  mesh.FaceStore
	winder assemble.Winder
	// blocks finds the cells of each entity and type, as in "MAI.TE4".
	blocks        map[string]block
	pointFamilies []int32
	cellFamilies  []int32
}

// A block is a run of cells of one type.
type block struct {
	medcell.Type
	start, n int
}

// entities are MED's kinds of cell: the cells proper, and faces and edges that are stored apart.
var entities = []string{"MAI", "FAC", "ARE"}

// A geometry is a mesh with no fields. state counts the states up to the one that it shows.
type geometry struct {
	mesh   *mesh.Mesh
	blocks map[string]block
	state  int
}

// read reads the step. With keep, later steps of the same state share its points, cells and groups.
func (r *reader) read(keep bool) error {
	state := sort.Search(len(r.entry.states), func(i int) bool { return r.entry.states[i].compare(r.at) > 0 })
	g := r.entry.latest.Load()
	if g == nil || g.state != state {
		r.blocks = map[string]block{}
		for _, stage := range []func() error{r.readPoints, r.readCells, r.readGroups} {
			if err := cmp.Or(r.ctx.Err(), stage()); err != nil {
				return err
			}
		}
		if g = (&geometry{r.Mesh, r.blocks, state}); keep {
			r.entry.latest.Store(g)
		}
	}
	r.Mesh, r.blocks = assemble.Share(g.mesh), g.blocks
	return r.readFields()
}

// find returns a part of the mesh from the latest state that has it, since a state holds only what changed.
func (r *reader) find(path string) hdf5.Node {
	for _, s := range slices.Backward(r.entry.states[1:]) {
		n := r.root.Child(s.path).Child(path)
		if s.compare(r.at) <= 0 && n.Exists() {
			return n
		}
	}
	return r.root.Child(r.entry.states[0].path).Child(path)
}

// column reads the dataset at path, which has n values if it is there, and else returns nil.
func column[T hdf5.Number](r *reader, path string, n int) ([]T, error) {
	at := r.find(path)
	if !at.Exists() {
		return nil, nil
	}
	values, err := hdf5.Load[T](at)
	if err == nil && len(values) != n {
		return nil, at.Errorf("has %d values, not %d", len(values), n)
	}
	return values, err
}

func (r *reader) readPoints() error {
	at := r.find("NOE/COO")
	coordinates, loadErr := hdf5.Load[float64](at)
	n, countErr := at.Int("NBR")
	if err := cmp.Or(loadErr, countErr, limits.Count("nodes", n)); err != nil {
		return err
	} else if len(coordinates) != n && len(coordinates) != 2*n && len(coordinates) != 3*n {
		return at.Errorf("has %d coordinates for %d nodes", len(coordinates), n)
	}
	if n > 0 { // All of x comes before all of y.
		dim := len(coordinates) / n
		r.Points = hdfmesh.Pad(hdfmesh.Transpose(coordinates, dim), dim)
	}
	var errs [4]error
	var own, inherited int
	r.PointIDs, errs[0] = column[int64](r, "NOE/NUM", n)
	r.pointFamilies, errs[1] = column[int32](r, "NOE/FAM", n)
	own, errs[2] = optionalInt(at, "REP", 0)
	inherited, errs[3] = optionalInt(r.root.Child("ENS_MAA").Child(r.entry.link), "REP", 0)
	if own > 0 || inherited > 0 {
		assemble.Notef(r.Mesh, "the coordinates are cylindrical or spherical, and are read as they stand")
	}
	return cmp.Or(errs[:]...)
}

func (r *reader) readCells() error {
	for _, entity := range entities {
		present, err := r.root.Child(r.entry.states[0].path).Child(entity).Members()
		if err != nil {
			return err
		}
		for _, n := range present {
			if !slices.ContainsFunc(medcell.Types, func(t medcell.Type) bool { return t.Name == n.Name() }) {
				assemble.Notef(r.Mesh, "cells of the MED type %q are left out", n.Name())
			}
		}
		for _, t := range medcell.Types {
			// The earliest state has every type, unless a later one adds some.
			isPresent := func(n hdf5.Node) bool { return n.Name() == t.Name }
			if len(r.entry.states) == 1 && !slices.ContainsFunc(present, isPresent) {
				continue
			}
			if err := r.readBlock(entity, t); err != nil {
				return err
			}
		}
	}
	if len(r.CellIDs) != r.NumCells() {
		r.CellIDs = nil
	}
	return nil
}

func (r *reader) readBlock(entity string, t medcell.Type) error {
	path := entity + "/" + t.Name
	if r.find(path+"/DES").Exists() && !r.find(path+"/NOD").Exists() {
		return source.Unsupportedf("%s: gives cells by their faces alone; save the mesh with nodal connectivity",
			r.find(path).Path)
	} else if !r.find(path).Exists() {
		return nil
	}
	start := r.NumCells()
	if err := r.readConnectivity(path, t); err != nil {
		return err
	}
	n := r.NumCells() - start
	r.blocks[entity+"."+t.Name] = block{t, start, n}
	ids, idErr := column[int64](r, path+"/NUM", n)
	families, familyErr := column[int32](r, path+"/FAM", n)
	if families == nil {
		families = make([]int32, n)
	}
	r.CellIDs, r.cellFamilies = append(r.CellIDs, ids...), append(r.cellFamilies, families...)
	return cmp.Or(idErr, familyErr)
}

func (r *reader) readConnectivity(path string, t medcell.Type) error {
	at := r.find(path + "/NOD")
	nodes, err := indices(at, r.NumPoints())
	if err := cmp.Or(err, limits.Count("cell nodes", len(r.Nodes)+len(nodes))); err != nil {
		return err
	}
	width := t.Cell.NumNodes()
	switch {
	case t.Name == medcell.HexagonalPrism:
		width = 12
	case t.Cell == mesh.Polygon:
		return r.readPolygons(path, nodes, t.Name == medcell.QuadraticPolygon)
	case t.Cell == mesh.Polyhedron:
		return r.readPolyhedra(path, nodes)
	}
	n := len(nodes) / width
	if stated, err := optionalInt(at, "NBR", n); err != nil {
		return err
	} else if stated != n || len(nodes) != n*width {
		return at.Errorf("has %d entries for %d cells of %d nodes", len(nodes), stated, width)
	}
	r.Nodes, r.Types, r.Offsets = slices.Grow(r.Nodes, len(nodes)), slices.Grow(r.Types, n), slices.Grow(r.Offsets, n+1)
	cell := make([]int32, width)
	for c := range n {
		for k := range cell { // Every cell's node 0 comes before any node 1.
			cell[t.Place(k)] = nodes[k*n+c]
		}
		if t.Name == medcell.HexagonalPrism {
			r.addPolyhedron(prismFaces(cell))
		} else {
			r.AddCell(t.Cell, cell...)
		}
	}
	return nil
}

// indices reads numbers from 1 to n, and counts them from 0.
func indices(at hdf5.Node, n int) ([]int32, error) {
	values, err := hdf5.Load[int32](at)
	for i, v := range values {
		if v < 1 || int(v) > n {
			return nil, at.Errorf("entry %d is %d, not one of 1 to %d", i, v, n)
		}
		values[i]--
	}
	return values, err
}
