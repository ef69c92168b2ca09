package gmsh

import (
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/msh"
)

// A key names an entity or a physical group.
type key struct {
	dimension int
	tag       int32
}

// An entity is a point, curve, surface or volume of the model, or its share in one partition.
type entity struct {
	// origin is the tag that the entity had before the mesh was partitioned.
	origin    int32
	partition int32
	// groups has the physical tags, with their signs.
	groups []int32
}

func (r *reader) readPartitions() {
	count := r.integer(r.countSize)
	r.m.GlobalFields = []mesh.Field{{Name: msh.PartitionCount, Components: 1, Ints: []int64{count}}}
	for range r.count("ghost entities", r.size(2, intSize)) {
		r.ghosts[r.tag()] = true
		r.tag() // Its partition.
	}
	r.readEntities(true)
}

func (r *reader) readEntities(partitioned bool) {
	var counts [4]int
	for dim := range counts {
		counts[dim] = r.count("entities", r.size(5, intSize))
	}
	for dim, n := range counts {
		for ; n > 0 && r.Err() == nil; n-- {
			r.readEntity(dim, partitioned)
		}
	}
}

func (r *reader) readEntity(dim int, partitioned bool) {
	self := key{dim, r.tag()}
	parent, e := self, entity{origin: self.tag}
	if partitioned {
		parent = key{int(r.tag()), r.tag()}
		partitions := r.tags("partitions")
		if len(partitions) > 0 {
			e.partition = partitions[0]
		}
	}
	if dim == 0 && r.version == v41 {
		r.skipFloats(3)
	} else {
		r.skipFloats(6)
	}
	groups := r.tags("physical tags")
	if dim > 0 {
		r.tags("bounding entities")
	}
	// The cut between two partitions repeats the tags of the entity that it runs
	// through, but those name groups of a higher dimension.
	if parent.dimension <= dim {
		e.groups = groups
	}
	if parent.dimension == dim {
		e.origin = parent.tag
	}
	r.entities[self] = e
}
