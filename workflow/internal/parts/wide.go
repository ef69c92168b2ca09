package parts

import (
	"context"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/edit"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/workflow/internal/pipeline"
)

// A recovered field and the gradient of a cell field read cells that lie further off than a halo. For those a part
// is widened by several layers of the others, joined with each other too. That is done only if a formula asks.

// wideLayers serves the recovery of a cell field's gradient, each of which reaches two cells far.
const wideLayers = 4

// widen returns one time step of a part with the cells near it, and with the names of the groups of all parts.
func (s *surveyor) widen(ctx context.Context, f *pipeline.Frame, level, part int) (*mesh.Mesh, error) {
	kind := rimKind{level: level, layers: wideLayers, overTime: f.OverTime, everyStep: f.EveryStep}
	h, longest := newHalo(f.Mesh), 0.0
	h.Groups = slices.Clip(h.Groups)
	err := s.eachRim(ctx, kind, f, part, func(_ int, head rimHead, _ func() (rim, error)) error {
		longest = max(longest, head.Longest)
		for _, name := range head.Groups {
			if !slices.ContainsFunc(h.Groups, func(g mesh.Group) bool { return g.Name == name }) {
				h.Groups = append(h.Groups, mesh.Group{Name: name})
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	near := (*element.Bounds)(&h.box).Grown(wideLayers * longest)
	err = s.eachRim(ctx, kind, f, part, func(_ int, head rimHead, read func() (rim, error)) error {
		if !box(near).meets(head.Box) {
			return nil
		}
		r, err := read()
		if err == nil {
			h.addWithin(near, head.Box, r, s.Options.Read.WeldEqual)
		}
		return err
	})
	return &h.Mesh, err
}

// addWithin takes the cells of a rim that reach into some bounds. Later rims can join their points on its skin.
func (h *halo) addWithin(near element.Bounds, b box, r rim, ignoreIDs bool) {
	same := h.match(b, r, ignoreIDs)
	var within []int32
	for q := range same {
		if near.Holds((*element.Point)(r.Mesh.Points[3*q:])) {
			within = append(within, int32(q))
		}
	}
	cells := slices.DeleteFunc(touching(r.Mesh, within), func(c int32) bool {
		_, isCopy := h.lower[cellKey(r.Mesh, int(c), submesh.Rows(same, 1, r.Mesh.Cell(int(c))))]
		return isCopy
	})
	if len(cells) == 0 {
		return
	}
	taken, points := edit.Subset(r.Mesh, cells)
	places := submesh.Rows(same, 1, points)
	attach(&h.Mesh, taken, places)
	for i, q := range r.Skin {
		at, found := slices.BinarySearch(points, q)
		if !found {
			continue
		}
		h.byPlace[[3]float64(r.Mesh.Points[3*int(q):])] = places[at]
		if r.IDs != nil && len(h.byID) > 0 {
			h.byID[r.IDs[i]] = places[at]
		}
	}
}

// longestCell bounds the diameter of the cells of m.
func longestCell(m *mesh.Mesh) (longest float64) {
	for c := range m.Types {
		bounds := element.NoBounds()
		bounds.AddRows(m.Points, m.Cell(c)...)
		longest = max(longest, vec.Norm(bounds.Extent()))
	}
	return longest
}
