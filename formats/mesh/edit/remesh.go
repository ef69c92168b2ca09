package edit

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/limits"
)

// Changing the order, refining and splitting are one operation: each cell gives way to the children of a pattern. A
// new point is named by its weights on the corners around it. All cells that meet there arrive at one name, whatever
// their shapes and orders, and so share the point with no search in space and no tolerance.

// A remesher replaces the cells of a mesh.
type remesher struct {
	old *mesh.Mesh
	// patterns has one for each old cell, or nil if that stays.
	patterns []*pattern
	// parents has the old cell of each new one, and origins tells where each new point lies.
	parents []int32
	origins []origin

	named map[name]int32
	// long numbers the faces that have too many corners for a name.
	long map[string]int32
	// twins marks the nodes that have the name of another, as on two arcs that join the same two points.
	twins map[int32]bool
}

// An origin is a site of an old cell.
type origin struct {
	cell int32
	site *site
}

// A name lists up to four corners, in increasing order, with their weights in units of 1/whole.
type name struct {
	points  [4]int32
	weights [4]uint16
	// twin is one more than the node that tells apart two edges or faces with the same corners, or 0.
	twin int32
}

const whole = 1 << 15

// remesh returns m with each cell replaced as patternFor says, or m itself if it gives nil for all.
func remesh(ctx context.Context, m *mesh.Mesh, patternFor func(cell int) *pattern) (*mesh.Mesh, error) {
	r := &remesher{old: m, patterns: make([]*pattern, m.NumCells()), long: map[string]int32{}}
	cells, nodes, changes := 0, 0, false
	for c := range m.Types {
		p := patternFor(c)
		if p == nil {
			cells, nodes = cells+1, nodes+len(m.Cell(c))
			continue
		}
		r.patterns[c], changes = p, true
		for _, child := range p.children {
			cells, nodes = cells+1, nodes+len(child.nodes)
		}
	}
	if !changes {
		return m, nil
	}
	if err := limits.Count("cell nodes", nodes); err != nil {
		return nil, err
	}
	r.nameOldNodes()
	out := *m
	out.Types, out.Offsets = make([]mesh.CellType, 0, cells), make([]int32, 1, cells+1)
	out.Nodes, out.Faces, out.Hosts, r.parents = make([]int32, 0, nodes), nil, nil, make([]int32, 0, cells)
	if err := r.addCells(ctx, &out); err != nil {
		return nil, err
	}
	return r.carry(&out), nil
}

// nameOldNodes names the nodes that are no corners, so that a neighbour of lower order takes them for its own.
func (r *remesher) nameOldNodes() {
	r.named = map[name]int32{}
	var sites [256][]site
	twins, spacing := map[int32]bool{}, element.SpacingOf(r.old)
	for c, t := range r.old.Types {
		if t.Order() == 1 {
			continue
		}
		if sites[t] == nil {
			for _, xi := range spacing.Of(t).Nodes[t.Linear().NumNodes():] {
				sites[t] = append(sites[t], siteAt(spacing.Of(t), xi))
			}
		}
		nodes := r.old.Cell(c)
		for i := range sites[t] {
			s := &sites[t][i]
			if s.inner {
				continue
			}
			n, p := r.nameOf(s, nodes), nodes[s.nodes[0].node]
			if other, known := r.named[n]; !known {
				r.named[n] = p
			} else if other != p {
				twins[p], twins[other] = true, true
			}
		}
	}
	r.twins = twins
}

// addCells gives out the children of all cells, in the order of their parents.
func (r *remesher) addCells(ctx context.Context, out *mesh.Mesh) error {
	var points []int32
	for c, p := range r.patterns {
		if c%(1<<14) == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if p == nil {
			if faces := r.old.Faces[c]; faces != nil {
				if out.Faces == nil {
					out.Faces = map[int][][]int32{}
				}
				out.Faces[out.NumCells()] = faces
			}
			out.AddCell(r.old.Types[c], r.old.Cell(c)...)
			r.parents = append(r.parents, int32(c))
			continue
		}
		points = points[:0]
		for i := range p.sites {
			points = append(points, r.pointAt(origin{int32(c), &p.sites[i]}))
		}
		for _, child := range p.children {
			for _, i := range child.nodes {
				out.Nodes = append(out.Nodes, points[i])
			}
			out.Types, out.Offsets = append(out.Types, child.kind), append(out.Offsets, int32(len(out.Nodes)))
			r.parents = append(r.parents, int32(c))
		}
	}
	return limits.Count("points", r.old.NumPoints()+len(r.origins))
}

// pointAt returns the point at a site, which it adds if there is none yet.
func (r *remesher) pointAt(o origin) int32 {
	nodes := r.old.Cell(int(o.cell))
	if len(o.site.nodes) == 1 {
		return nodes[o.site.nodes[0].node]
	}
	fresh := int32(r.old.NumPoints() + len(r.origins))
	if !o.site.inner {
		n := r.nameOf(o.site, nodes)
		if n.weights[0] == whole { // The edge has collapsed.
			return n.points[0]
		}
		if p, known := r.named[n]; known {
			// Of the cells around a point, the one of the highest order knows best where it lies.
			if i := int(p) - r.old.NumPoints(); i >= 0 && len(o.site.nodes) > len(r.origins[i].site.nodes) {
				r.origins[i] = o
			}
			return p
		}
		r.named[n] = fresh
	}
	r.origins = append(r.origins, o)
	return fresh
}

// nameOf names a site of a cell that has the given nodes. The weights of a corner that is repeated add up.
func (r *remesher) nameOf(s *site, nodes []int32) (n name) {
	var room [8]term
	terms := room[:0]
	for _, t := range s.corners {
		t.node = int(nodes[t.node])
		if i, found := slices.BinarySearchFunc(terms, t, byNode); found {
			terms[i].weight += t.weight
		} else {
			terms = slices.Insert(terms, i, t)
		}
	}
	if len(terms) > len(n.points) {
		return r.longName(slices.Clone(terms))
	}
	for i, t := range terms {
		n.points[i], n.weights[i] = int32(t.node), uint16(math.Round(whole*t.weight))
	}
	for i := 0; i < len(s.nodes) && len(r.twins) > 0; i++ {
		if p := nodes[s.nodes[i].node]; r.twins[p] {
			n.twin = max(n.twin, p+1)
		}
	}
	return n
}

func byNode(a, b term) int { return cmp.Compare(a.node, b.node) }

// longName names the middle of a face with many corners by a number, and no weights.
func (r *remesher) longName(terms []term) (n name) {
	text := fmt.Sprint(terms)
	if _, known := r.long[text]; !known {
		r.long[text] = int32(len(r.long))
	}
	n.points[0] = r.long[text]
	return n
}
