package assemble

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/codec/submesh"
)

// SameCells reports whether two valid meshes list the same cells in the same order. Unless they have groups
// or corner fields, they may differ in the order of their elements and in how they number their points.
func SameCells(a, b *mesh.Mesh) bool {
	if a.NumCells() != b.NumCells() || a.NumCells() == 0 {
		return false
	}
	isPlain := len(a.Groups)+len(a.CornerFields)+len(b.Groups)+len(b.CornerFields) == 0
	if !isPlain && !sameNodes(a, b) {
		return false
	}
	reach := Rounding(a.Points)
	for c, t := range a.Types {
		mine, theirs := a.Cell(c), b.Cell(c)
		if t.Linear() != b.Types[c].Linear() || t.NumNodes() == 0 && len(mine) != len(theirs) {
			return false
		}
		for k := range cmp.Or(t.Linear().NumNodes(), len(mine)) {
			if !Near(a.Points[3*int(mine[k]):], b.Points[3*int(theirs[k]):], reach) {
				return false
			}
		}
	}
	return true
}

func sameNodes(a, b *mesh.Mesh) bool {
	return a.NumPoints() == b.NumPoints() && slices.Equal(a.Types, b.Types) && slices.Equal(a.Nodes, b.Nodes)
}

// Stack makes one mesh with the fields of several that have the [SameCells]. It has the cells of the highest order,
// on which a field of lower order is exact. A field on cells with points of their own becomes a corner field.
func Stack(layers []*mesh.Mesh) (*mesh.Mesh, error) {
	if len(layers) == 1 {
		return layers[0], nil
	}
	base := slices.MaxFunc(layers, func(a, b *mesh.Mesh) int {
		return cmp.Or(cmp.Compare(len(a.Nodes), len(b.Nodes)), cmp.Compare(b.NumPoints(), a.NumPoints()))
	})
	m := *base
	var onPoints, onCells, onCorners []Patch
	for _, layer := range layers {
		points, corners := pointFieldsOn(base, layer)
		if layer != base { // Each file numbers its points in its own way.
			points = slices.DeleteFunc(slices.Clone(points), isBookkeeping)
		}
		onPoints = appendPatches(onPoints, points, 0)
		onCells = appendPatches(onCells, layer.CellFields, 0)
		onCorners = appendPatches(onCorners, slices.Concat(layer.CornerFields, corners), 0)
		for _, g := range layer.Groups {
			if !slices.ContainsFunc(m.Groups, func(h mesh.Group) bool { return sameGroup(g, h) }) {
				m.Groups = append(m.Groups, g)
			}
		}
		for _, f := range layer.GlobalFields {
			AddGlobal(&m, f)
		}
		for _, note := range layer.Notes {
			Notef(&m, "%s", note)
		}
	}
	if err := SetFields(&m, onPoints, onCells, onCorners); err != nil {
		return nil, err
	}
	seen := map[string]bool{}
	for _, f := range slices.Concat(m.PointFields, m.CellFields, m.CornerFields) {
		if seen[f.Name] && !isBookkeeping(f) {
			Notef(&m, "the files of one time have different fields named %q, and all are kept", f.Name)
		}
		seen[f.Name] = true
	}
	return &m, nil
}

func sameGroup(g, h mesh.Group) bool {
	return g.Name == h.Name && slices.Equal(g.Cells, h.Cells) && slices.Equal(g.Points, h.Points)
}

// isBookkeeping reports whether f is one of VTK's own arrays, such as ids and ghost flags.
func isBookkeeping(f mesh.Field) bool { return f.Ints != nil && strings.HasPrefix(f.Name, "vtk") }

// pointFieldsOn returns the point fields of layer as fields of base: on its points, or if they may jump, its corners.
func pointFieldsOn(base, layer *mesh.Mesh) (onPoints, onCorners []mesh.Field) {
	if sameNodes(base, layer) {
		return layer.PointFields, nil
	}
	mayJump := len(layer.Nodes) == layer.NumPoints() && len(base.Nodes) > base.NumPoints()
	for _, f := range layer.PointFields {
		switch {
		case isBookkeeping(f):
		case mayJump:
			onCorners = append(onCorners, atNodes(base, layer, f))
		default:
			onPoints = append(onPoints, atPoints(base, atNodes(base, layer, f)))
		}
	}
	return onPoints, onCorners
}

// atNodes evaluates a point field of layer at each entry of the Nodes of base.
func atNodes(base, layer *mesh.Mesh, f mesh.Field) mesh.Field {
	if slices.Equal(base.Types, layer.Types) {
		return submesh.Field(f, layer.Nodes)
	}
	values := make([]float64, len(base.Nodes)*f.Components)
	weights := map[[2]mesh.CellType][][]element.Jet{}
	for c, t := range base.Types {
		from, pair := layer.Cell(c), [2]mesh.CellType{layer.Types[c], t}
		if t != layer.Types[c] && weights[pair] == nil {
			basis := element.SpacingOf(layer).Of(layer.Types[c])
			for _, xi := range element.SpacingOf(base).Of(t).Nodes {
				weights[pair] = append(weights[pair], basis.Eval(nil, xi, 0))
			}
		}
		for k := range base.Cell(c) {
			tuple := values[(int(base.Offsets[c])+k)*f.Components:][:f.Components]
			for j := range tuple {
				if t == layer.Types[c] {
					tuple[j] = f.At(int(from[k]), j)
					continue
				}
				for i, shape := range weights[pair][k] {
					tuple[j] += shape.Value * f.At(int(from[i]), j)
				}
			}
		}
	}
	f.Values, f.Ints, f.Type = values, nil, ""
	return f
}

// atPoints turns a continuous corner field into a point field. It is NaN on the points of no cell.
func atPoints(m *mesh.Mesh, f mesh.Field) mesh.Field {
	corner := slices.Repeat([]int32{-1}, m.NumPoints())
	for k, p := range m.Nodes {
		corner[p] = int32(k)
	}
	if slices.Contains(corner, -1) {
		f.Values, f.Ints = slices.Concat(Reals(f), slices.Repeat([]float64{math.NaN()}, f.Components)), nil
	}
	for p := range corner {
		if corner[p] < 0 {
			corner[p] = int32(len(m.Nodes))
		}
	}
	return submesh.Field(f, corner)
}
