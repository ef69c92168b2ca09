package cgns

import (
	"cmp"
	"path"
	"slices"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/mesh/element"
)

// join makes one point of the vertices that the zones' connections pair. Where they do not
// say which those are, vertices of different zones are one if their coordinates are equal.
func (g *geometry) join(zones []*node) {
	byName, starts := map[string]*zone{}, []int(nil)
	for _, z := range g.zones {
		byName[z.name], starts = z, append(starts, z.vertices.First)
	}
	joints, reach := assemble.NewJoints(g.Points), -1.0
	hasPairs, lacksPairs := false, false
	for i, n := range zones {
		for _, c := range n.first("ZoneGridConnectivity_t").all("GridConnectivity1to1_t", "GridConnectivity_t") {
			kind, donor := c.first("GridConnectivityType_t").text(), byName[path.Base(c.text())]
			var own, others []int32
			switch {
			case c.first("GridConnectivityProperty_t").first("Periodic_t") != nil:
				assemble.Notef(g.Mesh, "the two sides of periodic connections are not joined")
				continue
			case donor == nil || c.label == "GridConnectivity_t" && kind != "Abutting1to1":
				assemble.Notef(g.Mesh, "connections that are not one to one within the base are left out")
				continue
			case locationOf(c) != "Vertex":
				lacksPairs = true
				continue
			case c.label == "GridConnectivity1to1_t":
				own, others = pairsOfRanges(c, g.zones[i], donor)
			default:
				own = g.zones[i].itemsOf(c.child("PointRange"), c.child("PointList"), g.zones[i].vertices)
				others = donor.itemsOf(nil, c.child("PointListDonor"), donor.vertices)
			}
			if len(own) != len(others) {
				c.failf("it pairs %d vertices with %d", len(own), len(others))
			}
			if c.err != nil {
				return
			} else if reach < 0 {
				reach = g.reach()
			}
			hasPairs = true
			g.joinPairs(joints, own, others, reach)
		}
	}
	if lacksPairs || !hasPairs {
		joints.JoinEqual(append(starts, g.vertices), func(_, _ int32) int { return 1 })
	}
	g.numbering = joints.Apply(g.Mesh)
}

// reach is the distance by which paired vertices may differ: the rounding of single precision.
func (g *geometry) reach() float64 { return 1e-6 * element.BoundsOf(g.Points).Reach() }

// joinPairs leaves alone a connection whose sides lie apart, as those of a periodic one do that does not say so.
func (g *geometry) joinPairs(joints *assemble.Joints, own, others []int32, reach float64) {
	for k, p := range own {
		if !assemble.Near(g.Points[3*int(p):], g.Points[3*int(others[k]):], reach) {
			assemble.Notef(g.Mesh, "connections whose two sides lie apart, as periodic ones do, are not joined")
			return
		}
	}
	for k, p := range own {
		joints.Join(p, others[k])
	}
}

// pairsOfRanges lists the vertices of a range and those of its donor. A step along axis k
// of the one is a step along axis |t| of the other, with the sign of t, for t = Transform[k].
func pairsOfRanges(c *node, z, donor *zone) (own, others []int32) {
	if c.child("PointRange") == nil || c.child("PointRangeDonor") == nil {
		c.failf("it lacks its PointRange or its PointRangeDonor")
		return nil, nil
	}
	from, to := z.ends(c.child("PointRange"), z.vertices)
	donorFrom, donorTo := donor.ends(c.child("PointRangeDonor"), donor.vertices)
	transform := []int32{1, 2, 3}[:z.axes]
	if c.child("Transform") != nil {
		transform = c.exactly("Transform", z.axes)
	}
	here := assemble.Lattice{First: z.vertices.At(from), Size: [3]int{1, 1, 1}}
	there := assemble.Lattice{First: donor.vertices.At(donorFrom), Size: here.Size}
	var used []int
	for k, t := range transform {
		length, axis := max(to[k]-from[k], from[k]-to[k]), int(max(t, -t))-1
		if length == 0 {
			continue
		}
		if axis < 0 || axis >= donor.axes || slices.Contains(used, axis) ||
			length != max(donorTo[axis]-donorFrom[axis], donorFrom[axis]-donorTo[axis]) {
			c.failf("its two ranges do not match under the Transform %v", transform)
			return nil, nil
		}
		used, here.Size[k], there.Size[k] = append(used, axis), length+1, length+1
		here.Stride[k] = cmp.Compare(to[k], from[k]) * z.vertices.Stride[k]
		there.Stride[k] = cmp.Compare(donorTo[axis], donorFrom[axis]) * donor.vertices.Stride[axis]
	}
	return here.Points(), there.Points()
}
