package edit

import (
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/codec/vtkcell"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/par"
)

// carry gives out, which has the new cells, all else that the old mesh had. It drops the nodes that fell out of use.
func (r *remesher) carry(out *mesh.Mesh) *mesh.Mesh {
	m := r.old
	out.Notes = slices.Clip(out.Notes)
	if len(r.origins) > 0 {
		out.Points = r.extended(m.Points, 3)
		out.PointIDs = freshIDs(m.PointIDs, len(r.origins))
		out.PointFields = nil
		for _, f := range withoutNumberings(out, m.PointFields) {
			out.PointFields = append(out.PointFields, r.pointField(out, f))
		}
	}
	out.CellIDs, out.Entities = r.cellIDs(), submesh.Rows(m.Entities, 1, r.parents)
	out.CellFields, out.CornerFields = submesh.Fields(m.CellFields, r.parents), nil
	if out.NumCells() > m.NumCells() {
		out.CellFields = withoutNumberings(out, out.CellFields)
	}
	for _, f := range m.CornerFields {
		out.CornerFields = append(out.CornerFields, r.cornerField(out, f))
	}
	out.Groups = slices.Clone(m.Groups)
	for i, g := range m.Groups {
		out.Groups[i].Cells = submesh.Positions(r.parents, g.Cells)
	}
	r.growPointGroups(out)
	out.Periodic = r.links()
	r.retype(out)
	return withoutFreedPoints(m, out)
}

// mix sets a row to the weighted mean of some rows. Taken from the first of them, a constant stays exact.
func mix(row []float64, terms []term, rowOf func(node int) []float64) {
	first := rowOf(terms[0].node)
	copy(row, first)
	for _, t := range terms[1:] {
		for k, x := range rowOf(t.node)[:len(row)] {
			if x != first[k] {
				row[k] += t.weight * (x - first[k])
			}
		}
	}
}

// extended returns a table that has a row for each old point, with a row interpolated for each new one.
func (r *remesher) extended(table []float64, width int) []float64 {
	out := make([]float64, len(table)+width*len(r.origins))
	added := out[copy(out, table):]
	par.Each(len(r.origins), 1<<14, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			nodes := r.old.Cell(int(r.origins[i].cell))
			rowOf := func(node int) []float64 { return table[width*int(nodes[node]):] }
			mix(added[width*i:][:width], r.origins[i].site.nodes, rowOf)
		}
	})
	return out
}

func (r *remesher) pointField(out *mesh.Mesh, f mesh.Field) mesh.Field {
	values := r.extended(assemble.Reals(f), f.Components)
	added := values[r.old.NumPoints()*f.Components:]
	switch {
	case f.Nodal:
		clear(added) // The sum stays.
	case f.Name == adjacency.GhostField && f.Components == 1:
		r.flagGhosts(out, added)
	}
	return withValues(out, f, values)
}

// flagGhosts sets the flags of the new points that another part of the mesh counts. Each
// goes with the lowest of the old cells around it, on which all parts that have it agree.
func (r *remesher) flagGhosts(out *mesh.Mesh, flags []float64) {
	clear(flags)
	m, top := r.old, r.old.Dimension()
	i := slices.IndexFunc(m.CellFields, func(f mesh.Field) bool { return f.Name == adjacency.GhostField })
	if i < 0 {
		return
	}
	lowest := slices.Repeat([]float64{math.Inf(1)}, len(flags))
	for c, parent := range r.parents {
		if m.Types[parent].Dimension() < top {
			continue
		}
		height := 0.0
		for _, p := range m.Cell(int(parent)) {
			height += vec.Height(placeOf(m, p)) / float64(len(m.Cell(int(parent))))
		}
		for _, p := range out.Cell(c) {
			if k := int(p) - m.NumPoints(); k >= 0 && height < lowest[k] {
				lowest[k], flags[k] = height, math.Mod(m.CellFields[i].At(int(parent), 0), 2)
			}
		}
	}
}

// withoutNumberings returns some fields less those that number the items, of which there are now more.
// A part of a mesh cannot know which numbers the other parts give out.
func withoutNumberings(out *mesh.Mesh, fields []mesh.Field) []mesh.Field {
	return slices.DeleteFunc(slices.Clone(fields), func(f mesh.Field) bool {
		if !vtkcell.IsNumbering(f) {
			return false
		}
		out.Notes = append(out.Notes, fmt.Sprintf("the field %q is left out: it numbers the mesh as it was", f.Name))
		return true
	})
}

func (r *remesher) cornerField(out *mesh.Mesh, f mesh.Field) mesh.Field {
	old, width := assemble.Reals(f), f.Components
	values := make([]float64, 0, width*len(out.Nodes))
	row := make([]float64, width)
	for c, p := range r.patterns {
		own := old[width*int(r.old.Offsets[c]) : width*int(r.old.Offsets[c+1])]
		if p == nil {
			values = append(values, own...)
			continue
		}
		for _, child := range p.children {
			for _, i := range child.nodes {
				mix(row, p.sites[i].nodes, func(node int) []float64 { return own[width*node:] })
				values = append(values, row...)
			}
		}
	}
	return withValues(out, f, values)
}

// withValues returns f with new values. A field of integers stays one if they are all whole, or else out gets a note.
func withValues(out *mesh.Mesh, f mesh.Field, values []float64) mesh.Field {
	wasWhole := f.Ints != nil
	f.Values, f.Ints = values, nil
	switch {
	case !wasWhole:
	case slices.ContainsFunc(values, func(x float64) bool { return x != math.Round(x) || math.Abs(x) > 1<<53 }):
		f.Type = ""
		out.Notes = append(out.Notes, fmt.Sprintf("the integer field %q is interpolated, and so is now real", f.Name))
	default:
		f.Values, f.Ints = nil, make([]int64, len(values))
		for i, x := range values {
			f.Ints[i] = int64(x)
		}
	}
	return f
}

// freshIDs returns some ids, followed by n more that come after the highest. It is nil if they are.
func freshIDs(ids []int64, n int) []int64 {
	if len(ids) == 0 {
		return nil
	}
	out, last := slices.Grow(slices.Clone(ids), n), slices.Max(ids)
	for i := range int64(n) {
		out = append(out, last+1+i)
	}
	return out
}

// cellIDs gives a cell's id to its first child, and fresh ones to the others.
func (r *remesher) cellIDs() []int64 {
	ids := submesh.Rows(r.old.CellIDs, 1, r.parents)
	if len(ids) == 0 {
		return ids
	}
	last := slices.Max(r.old.CellIDs)
	for i := 1; i < len(ids); i++ {
		if r.parents[i] == r.parents[i-1] {
			last++
			ids[i] = last
		}
	}
	return ids
}

// links returns the periodic links, with a pair for each further site whose image is a site too.
func (r *remesher) links() []mesh.Link {
	links := slices.Clone(r.old.Periodic)
	var images []int32
	for i, link := range links {
		original := slices.Repeat([]int32{-1}, r.old.NumPoints()+len(r.origins))
		for pair := range slices.Chunk(link.Pairs, 2) {
			original[pair[0]] = pair[1]
		}
		pairs := slices.Clip(link.Pairs)
		isUnpaired := func(t term) bool { return images[t.node] < 0 }
		for c, p := range r.patterns {
			nodes := r.old.Cell(c)
			if p == nil || !slices.ContainsFunc(nodes, func(p int32) bool { return original[p] >= 0 }) {
				continue
			}
			images = submesh.Rows(original, 1, nodes)
			for k := range p.sites {
				s := &p.sites[k]
				if s.inner || slices.ContainsFunc(s.corners, isUnpaired) {
					continue
				}
				copied := r.pointAt(origin{int32(c), s})
				if image, found := r.named[r.nameOf(s, images)]; found && original[copied] < 0 {
					original[copied], pairs = image, append(pairs, copied, image)
				}
			}
		}
		links[i].Pairs = pairs
	}
	return links
}

// withoutFreedPoints returns out less the points that were nodes in old, and are not now.
func withoutFreedPoints(old, out *mesh.Mesh) *mesh.Mesh {
	number := make([]int32, out.NumPoints())
	for _, p := range old.Nodes {
		number[p] = -1
	}
	for _, p := range out.Nodes {
		number[p] = 0
	}
	if !slices.Contains(number, -1) {
		return out
	}
	shareOutForces(old, out, number)
	var kept []int32
	for p := range number {
		if number[p] == 0 {
			number[p], kept = int32(len(kept)), append(kept, int32(p))
		}
	}
	return renumbered(out, number, kept)
}

// shareOutForces hands the nodal forces at the points with negative numbers to the corners around them, by the
// linear shape functions. That keeps the total and, on straight cells, the moment.
func shareOutForces(old, out *mesh.Mesh, number []int32) {
	out.PointFields = slices.Clone(out.PointFields)
	for i, f := range out.PointFields {
		if !f.Nodal {
			continue
		}
		values, n := slices.Clone(assemble.Reals(f)), f.Components
		for c, t := range old.Types {
			nodes := old.Cell(c)
			for k, p := range nodes {
				force := values[n*int(p):][:n]
				if number[p] >= 0 || t.Order() == 1 || !linalg.Finite(force) {
					continue
				}
				for _, corner := range termsAt(element.Of(t.Linear()), element.Of(t).Nodes[k]) {
					linalg.AddScaled(values[n*int(nodes[corner.node]):][:n], corner.weight, force)
				}
				clear(force)
			}
		}
		out.PointFields[i] = withValues(out, f, values)
	}
}
