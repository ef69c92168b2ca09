package edit

import (
	"context"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/codec/submesh"
)

// uncollapse gives each cell that repeats corners the type of the shape that it has, if there is one: a hexahedron
// may be a wedge. Cut as it is written, its collapsed faces would not match the triangles beside them.
func uncollapse(ctx context.Context, m *mesh.Mesh) (*mesh.Mesh, error) {
	namer, changed := new(remesher), false
	proper, err := remesh(ctx, m, func(c int) *pattern {
		t, nodes := m.Types[c], m.Cell(c)
		if t.NumNodes() == 0 || t.Dimension() < 2 || !repeats(nodes[:t.Linear().NumNodes()]) {
			return nil
		}
		shape, corners := properShape(m, c)
		if corners == nil {
			return nil
		}
		// Each node of the proper type must be one of the cell, at the same weights on the same corners.
		kind, p := like(t)(shape), new(pattern)
		namer.long = map[string]int32{}
		own := map[name]int{}
		for k, xi := range element.Of(t).Nodes {
			own[namer.nameOf(new(siteAt(element.Of(t), xi)), nodes)] = k
		}
		p.children = []child{{kind: kind}}
		for i, xi := range element.Of(kind).Nodes {
			k, found := own[namer.nameOf(new(siteAt(element.Of(kind), xi)), corners)]
			if !found {
				return nil
			}
			p.sites, p.children[0].nodes = append(p.sites, meanOf(k)), append(p.children[0].nodes, i)
		}
		changed = true
		return p
	})
	if err != nil || !changed {
		return proper, err
	}
	return submesh.Noted(proper, "cells that are collapsed by repeating a node take the type of their true shape"), nil
}

func repeats(points []int32) bool {
	for i, p := range points {
		if slices.Contains(points[:i], p) {
			return true
		}
	}
	return false
}

// properShape returns the shape of a collapsed cell and its corners, or no corners if it is none of the usual ones.
func properShape(m *mesh.Mesh, cell int) (mesh.CellType, []int32) {
	// sides has the faces of a solid, or the edges of a surface cell, by their number of corners.
	var sides [5][][]int32
	for k := range adjacency.NumFacets(m, int32(cell)) {
		if loop := adjacency.AppendFacet(nil, m, int32(cell), k); !repeats(loop) {
			sides[len(loop)] = append(sides[len(loop)], loop)
		}
	}
	edges, triangles, quads := sides[2], sides[3], sides[4]
	var shape mesh.CellType
	var base []int32
	switch {
	case m.Types[cell].Dimension() == 2 && len(edges) == 3:
		return mesh.Triangle, []int32{edges[0][0], edges[1][0], edges[2][0]}
	case len(triangles) == 4 && len(quads) == 0:
		shape, base = mesh.Tetra, triangles[0]
	case len(triangles) == 4 && len(quads) == 1:
		shape, base = mesh.Pyramid, quads[0]
	case len(triangles) == 2 && len(quads) == 3:
		shape, base = mesh.Wedge, triangles[0]
	default:
		return shape, nil
	}
	// A face runs anticlockwise from outside, and a base from inside. From each of its corners one edge rises.
	corners := slices.Clone(base)
	slices.Reverse(corners)
	for _, p := range corners[:len(base)] {
		for _, face := range slices.Concat(triangles, quads) {
			i := slices.Index(face, p)
			if next := face[(i+1)%len(face)]; i >= 0 && !slices.Contains(corners, next) {
				corners = append(corners, next)
			}
		}
	}
	if len(corners) != shape.NumNodes() {
		return shape, nil
	}
	return shape, corners
}
