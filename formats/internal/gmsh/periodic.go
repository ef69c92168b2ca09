package gmsh

import (
	"bytes"
	"fmt"

	"github.com/dvb/dvb/formats/mesh"
)

// affineSize is the number of entries in a link's transformation, a 4×4 matrix.
const affineSize = 16

// readPeriodic reads the links between sides. Each is its dimension and two entities, a transformation that may be
// absent, and pairs of nodes: the copy, then its original. The section is text in every file of version 2.
func (r *reader) readPeriodic() {
	wasBinary := r.Binary
	r.Binary = r.Binary && r.version >= v40
	defer func() { r.Binary = wasBinary }()

	// Version 4.0 counts the links in an int, and names nodes by one.
	size, unknown := r.tagSize(), 0
	for links := r.fit("periodic links", r.integer(size), r.size(4, intSize)); links > 0 && r.Err() == nil; links-- {
		link := mesh.Link{Dimension: r.dimension(), Copy: r.tag(), Original: r.tag()}
		link.Affine = r.readAffine()
		tags := make([]int64, 2*r.count("periodic nodes", r.size(2, size)))
		r.ints(tags, size)
		for i := 0; i < len(tags); i += 2 {
			copied, original := r.nodes.find(tags[i]), r.nodes.find(tags[i+1])
			if copied < 0 || original < 0 {
				unknown++
				continue
			}
			link.Pairs = append(link.Pairs, copied, original)
		}
		if link.Pairs != nil && r.Err() == nil && r.Check(link.Validate(r.m.NumPoints())) {
			r.m.Periodic = append(r.m.Periodic, link)
		}
	}
	// Gmsh lists the pairs of entities that it did not save, and those of other partitions.
	if unknown > 0 {
		r.note("periodic pairs of nodes that the file does not list are left out: %d", unknown)
	}
}

// readAffine reads a link's transformation, or returns nil if it has none.
func (r *reader) readAffine() []float64 {
	start := r.Pos
	switch {
	case r.version == v41:
		n := r.integer(r.countSize)
		if n == 0 {
			return nil
		}
		if n != affineSize {
			r.Check(fmt.Errorf("a periodic link has a transformation of %d numbers, not 0 or %d", n, affineSize))
			return nil
		}
	case r.Binary:
		// A negative number stands where the count of pairs would.
		if r.integer(r.countSize) >= 0 {
			r.Pos = start
			return nil
		}
	case !bytes.Equal(r.Word(), []byte("Affine")):
		r.Pos = start
		return nil
	}
	affine := make([]float64, affineSize)
	r.floats(affine)
	return affine
}
