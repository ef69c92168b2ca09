package med

import (
	"cmp"
	"slices"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/hdfmesh"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/hdf5"
)

// split cuts a list where the dataset at n says.
func split[T any](list []T, n hdf5.Node) ([][]T, error) {
	offsets, err := indices(n, len(list)+1)
	if err != nil {
		return nil, err
	} else if err := hdfmesh.CheckOffsets(offsets, max(0, len(offsets)-1), len(list)); err != nil {
		return nil, n.Errorf("%w", err)
	}
	pieces := make([][]T, len(offsets)-1)
	for i := range pieces {
		pieces[i] = list[offsets[i]:offsets[i+1]:offsets[i+1]]
	}
	return pieces, nil
}

func (r *reader) readPolygons(path string, nodes []int32, quadratic bool) error {
	loops, err := split(nodes, r.find(path+"/INN"))
	for _, loop := range loops {
		r.AddCell(mesh.Polygon, loop...)
		if quadratic {
			cell, corners := r.Cell(r.NumCells()-1), (len(loop)+1)/2
			for i := range cell { // The corners come before the nodes between them.
				cell[i] = loop[i/2+i%2*corners]
			}
		}
	}
	if quadratic {
		assemble.Notef(r.Mesh, "quadratic polygons are read as straight ones through all their nodes")
	}
	return err
}

func (r *reader) readPolyhedra(path string, nodes []int32) error {
	ofCells, ofFaces := r.find(path+"/IFN"), r.find(path+"/INN")
	a, aErr := ofCells.Dataset()
	b, bErr := ofFaces.Dataset()
	if err := cmp.Or(aErr, bErr); err != nil {
		return err
	} else if a.Len() > b.Len() { // MED 2 uses the two names the other way round.
		ofCells, ofFaces = ofFaces, ofCells
	}
	faces, err := split(nodes, ofFaces)
	if err != nil {
		return err
	}
	cells, err := split(faces, ofCells)
	for _, cell := range cells {
		r.addPolyhedron(cell)
	}
	return err
}

// addPolyhedron turns the faces outward, since writers differ on which way they face.
func (r *reader) addPolyhedron(faces [][]int32) {
	r.winder.Outward(r.Points, r.store.AddPolyhedron(r.Mesh, faces))
}

// prismFaces lists the faces of a prism whose base comes before its top.
func prismFaces(nodes []int32) [][]int32 {
	n := len(nodes) / 2
	faces := [][]int32{slices.Clone(nodes[:n]), slices.Clone(nodes[n:])}
	slices.Reverse(faces[1])
	for i := range n {
		j := (i + 1) % n
		faces = append(faces, []int32{nodes[j], nodes[i], nodes[n+i], nodes[n+j]})
	}
	return faces
}
