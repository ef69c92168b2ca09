package exodus

import (
	"slices"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/mesh"
)

// cut divides a list into pieces whose lengths, of at least 3, are in the variable counts.
func (r *reader) cut(list []int32, counts string) (pieces [][]int32) {
	for _, n := range r.ints(counts, anyLength) {
		if n < 3 || n > int64(len(list)) {
			r.failf("variable %s has the count %d, where %d entries remain and 3 are the least", counts, n, len(list))
			return nil
		}
		pieces, list = append(pieces, list[:n:n]), list[n:]
	}
	if len(list) > 0 {
		r.failf("variable %s leaves %d entries uncounted", counts, len(list))
	}
	return pieces
}

// readLoops reads the polygons of an NSIDED block.
func (r *reader) readLoops(name, counts string) [][]int32 {
	return r.cut(r.positions(name, "node", r.m.NumPoints()), counts)
}

// readFaces reads the faces of all face blocks, which polyhedra name by their position.
func (r *reader) readFaces() [][]int32 {
	faces := [][]int32{}
	for i := range r.ints("fa_prop1", anyLength) {
		name, counts := numbered("fbconn", i), numbered("fbepecnt", i)
		if r.find(counts) != nil {
			faces = append(faces, r.readLoops(name, counts)...)
		} else if shape := r.shape(name, 2); shape != nil && shape[1] >= 3 {
			faces = slices.AppendSeq(faces, slices.Chunk(r.positions(name, "node", r.m.NumPoints()), shape[1]))
		}
	}
	return faces
}

// readPolyhedra appends the cells of block i, which is NFACED. The file has each face once, for the cells on both
// of its sides.
func (r *reader) readPolyhedra(i int, faces [][]int32) {
	var store mesh.FaceStore
	var winder assemble.Winder
	var own [][]int32
	for _, list := range r.cut(r.positions(numbered("facconn", i), "face", len(faces)), numbered("ebepecnt", i)) {
		own = own[:0]
		for _, f := range list {
			if !r.spend(len(faces[f])) {
				return
			}
			own = append(own, faces[f])
		}
		winder.Outward(r.m.Points, store.AddPolyhedron(r.m, own))
	}
}
