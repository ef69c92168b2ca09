package assemble

import (
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/linalg/forest"
)

// Joints records which points are one, among those of parts that each list their own.
type Joints struct {
	points []float64
	// parent is a union–find forest whose roots are the earliest of their sets. It is nil until two points join.
	parent []int32
}

// NewJoints returns the joints of the points of all parts, of which none are joined.
func NewJoints(points []float64) *Joints { return &Joints{points: points} }

// Join makes two points one.
func (j *Joints) Join(p, q int32) {
	if j.parent == nil {
		j.parent = Range(0, len(j.points)/3)
	}
	p, q = forest.Root(j.parent, p), forest.Root(j.parent, q)
	j.parent[max(p, q)] = min(p, q)
}

// maxCopies bounds the points in one place that are compared with each other.
const maxCopies = 64

// JoinEqual joins each point to one of another part that has the same coordinates, and that rank likes best.
// A rank of 0 forbids the joint. Part i has the points from starts[i] to starts[i+1]. A slit within a part stays open.
func (j *Joints) JoinEqual(starts []int, rank func(p, q int32) int) {
	largest := 0
	for i := range len(starts) - 1 {
		if starts[i+1]-starts[i] > starts[largest+1]-starts[largest] {
			largest = i
		}
	}
	if len(starts) < 3 {
		return
	}
	// The largest part is often a volume, and the rest its boundary. Of its points only those are
	// indexed that pass a filter made of the others.
	others := starts[len(starts)-1] - (starts[largest+1] - starts[largest])
	filter := make([]uint64, others/2+1)
	bit := func(p int) (word *uint64, mask uint64) {
		h := uint64(0)
		for _, x := range j.points[3*p : 3*p+3] {
			h = (h ^ h>>29 ^ math.Float64bits(x+0)>>29) * 0x9E3779B97F4A7C15 // −0 + 0 is +0.
		}
		return &filter[h>>32*uint64(len(filter))>>32], 1 << (h >> 26 & 63)
	}
	for p := range starts[len(starts)-1] {
		if p < starts[largest] || p >= starts[largest+1] {
			word, mask := bit(p)
			*word |= mask
		}
	}
	index := placeIndex{latest: make(map[[3]float64]int32, others)}
	for p := starts[largest]; p < starts[largest+1]; p++ {
		if word, mask := bit(p); *word&mask != 0 {
			index.add(j.points, int32(p))
		}
	}
	for i := range len(starts) - 1 {
		own := len(index.entries)
		for p := int32(starts[i]); i != largest && int(p) < starts[i+1]; p++ {
			if q := index.best(j.points, p, own, rank); q >= 0 {
				j.Join(p, q)
			} else {
				index.add(j.points, p)
			}
		}
	}
}

// A placeIndex lists the points that lie in each place, from the latest back. Its links count from 1.
type placeIndex struct {
	latest  map[[3]float64]int32
	entries []struct{ point, earlier int32 }
}

func (x *placeIndex) add(points []float64, p int32) {
	place := [3]float64(points[3*int(p):])
	x.entries = append(x.entries, struct{ point, earlier int32 }{p, x.latest[place]})
	x.latest[place] = int32(len(x.entries))
}

// best returns the earliest point of the highest rank in the place of p, among so many leading entries, or −1.
func (x *placeIndex) best(points []float64, p int32, entries int, rank func(p, q int32) int) int32 {
	found, highest := int32(-1), 1
	link := x.latest[[3]float64(points[3*int(p):])]
	for tries := 0; link > 0 && tries < maxCopies; tries++ {
		e := x.entries[link-1]
		if r := rank(p, e.point); int(link) <= entries && r >= highest {
			found, highest = e.point, r
		}
		link = e.earlier
	}
	return found
}

// A Numbering takes the points of all parts to those of one mesh. The zero value leaves them as they are.
type Numbering struct {
	// Number has the new index of each point, and Kept the earliest point that has each new index.
	Number, Kept []int32
	// unmoved and moved together have the cells' nodes in the old numbers.
	unmoved, moved []int32
}

// Numbering returns the numbers of the distinct points, in the order in which they appear.
func (j *Joints) Numbering() (n Numbering) {
	if j.parent == nil {
		return n
	}
	n.Number, n.Kept = huge.Make[int32](len(j.parent)), huge.Make[int32](len(j.parent))[:0]
	for p, parent := range j.parent {
		if int(parent) == p {
			n.Number[p], n.Kept = int32(len(n.Kept)), append(n.Kept, parent)
		} else {
			n.Number[p] = n.Number[parent]
		}
	}
	return n
}

// Apply joins the points of m, which has no point fields yet, and returns their numbering.
func (j *Joints) Apply(m *mesh.Mesh) Numbering {
	n := j.Numbering()
	if n.Number == nil {
		return n
	}
	// Up to the earliest copy nothing moves, which spares a volume that comes before its boundary.
	same := 0
	for same < len(n.Kept) && int(n.Kept[same]) == same {
		same++
	}
	for p := same; p < len(n.Kept); p++ {
		copy(m.Points[3*p:3*p+3], m.Points[3*int(n.Kept[p]):])
	}
	m.Points, m.PointIDs = m.Points[:3*len(n.Kept)], submesh.Rows(m.PointIDs, 1, n.Kept)
	if k := Outside(m.Nodes, same); k >= 0 {
		n.unmoved, n.moved = m.Nodes[:k], slices.Clone(m.Nodes[k:])
		copy(m.Nodes[k:], submesh.Rows(n.Number, 1, n.moved))
	} else {
		n.unmoved = m.Nodes
	}
	var store mesh.FaceStore
	for c, faces := range m.Faces {
		m.Faces[c] = store.Copy(faces, n.Number)
	}
	for i, g := range m.Groups {
		m.Groups[i].Points = Set(submesh.Rows(n.Number, 1, g.Points))
	}
	return n
}

// AddField gives m a field that has a tuple for each point of each part, with NaN for none. If the parts disagree
// at a point that they share, it becomes a corner field, in which each cell keeps the values of its own part.
func (n Numbering) AddField(m *mesh.Mesh, f mesh.Field) {
	if n.Number == nil {
		m.PointFields = append(m.PointFields, f)
		return
	}
	joined, width := submesh.Field(f, n.Kept), f.Components
	tolerance := 1e-6 * largest(f.Values) // Many files have single precision.
	for p, q := range n.Number {
		for k := 0; k < width && int(n.Kept[q]) != p; k++ {
			own, kept := f.At(p, k), joined.At(int(q), k)
			if math.IsNaN(kept) {
				joined.Values[int(q)*width+k] = own
			} else if math.Abs(own-kept) > tolerance {
				m.CornerFields = append(m.CornerFields, submesh.Field(f, slices.Concat(n.unmoved, n.moved)))
				Notef(m, "field %q jumps where parts of the mesh meet, so it is a corner field", f.Name)
				return
			}
		}
	}
	m.PointFields = append(m.PointFields, joined)
}
