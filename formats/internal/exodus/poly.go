package exodus

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/internal/codec/submesh"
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

// readPolyhedra appends the cells of block i, which is NFACED.
func (r *reader) readPolyhedra(i int, faces [][]int32) {
	for _, list := range r.cut(r.positions(numbered("facconn", i), "face", len(faces)), numbered("ebepecnt", i)) {
		own := make([][]int32, len(list))
		for k, f := range list {
			if !r.spend(len(faces[f])) {
				return
			}
			own[k] = slices.Clone(faces[f])
		}
		turnOutward(r.m.Points, own)
		assemble.AddPolyhedron(r.m, own)
	}
}

// turnOutward winds the faces of a polyhedron anticlockwise seen from outside. The file has each face once, for the
// cells on both of its sides.
func turnOutward(points []float64, faces [][]int32) {
	windAlike(faces)
	arm := func(p int32) r3.Vec { return r3.Sub(submesh.Point(points, p), submesh.Point(points, faces[0][0])) }
	volume := 0.0
	for _, face := range faces {
		for k := 2; k < len(face); k++ {
			volume += r3.Dot(arm(face[0]), r3.Cross(arm(face[k-1]), arm(face[k])))
		}
	}
	for _, face := range faces {
		if volume < 0 {
			slices.Reverse(face)
		}
	}
}

// windAlike reverses faces until neighbours run along their common edge in opposite directions.
func windAlike(faces [][]int32) {
	// along lists the faces that run along an edge in its direction, as the file winds them.
	along := map[[2]int32][]int{}
	for f, face := range faces {
		for k, p := range face {
			edge := [2]int32{p, face[(k+1)%len(face)]}
			along[edge] = append(along[edge], f)
		}
	}
	seen := make([]bool, len(faces))
	seen[0] = true
	for queue := []int{0}; len(queue) > 0; queue = queue[1:] {
		face := faces[queue[0]]
		visit := func(edge [2]int32, reverse bool) {
			for _, f := range along[edge] {
				if !seen[f] && reverse {
					slices.Reverse(faces[f])
				}
				if !seen[f] {
					seen[f], queue = true, append(queue, f)
				}
			}
			delete(along, edge)
		}
		for k, p := range face {
			q := face[(k+1)%len(face)]
			visit([2]int32{q, p}, false)
			visit([2]int32{p, q}, true)
		}
	}
}
