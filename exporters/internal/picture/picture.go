// Package picture draws a mesh as PNG or SVG, with no display.
//
// The mesh becomes a scene of triangles, segments and dots. A camera places them
// on the page, and a depth buffer tells what can be seen. Both formats are
// written from the one [Picture] that results.
package picture

import (
	"context"
	"image"
	"image/color"
	"slices"

	"gonum.org/v1/gonum/spatial/r2"

	"github.com/dvb/dvb/formats/mesh"
)

var (
	paper = color.RGBA{255, 255, 255, 255}
	ink   = color.RGBA{28, 32, 38, 255}
	faint = color.RGBA{96, 104, 114, 255}
)

// A Picture is a page, in pixels from its top left corner. Its parts are listed from back to front.
type Picture struct {
	// Notes tells what the picture leaves out of the mesh.
	Notes []string

	size    image.Point
	surface *surface
	// drawing belongs to the mesh, and axes to the legend.
	drawing, axes []layer
	boxes         []box
	labels        []label
}

// A layer is a set of strokes with round ends.
type layer struct {
	width, opacity float64
	strokes        []stroke
}

type stroke struct {
	from, to r2.Vec
	color    color.RGBA
}

type box struct {
	image.Rectangle
	color color.RGBA
}

// A label is text that starts at a point of its baseline.
type label struct {
	at    r2.Vec
	text  string
	size  float64
	color color.RGBA
}

// New draws a valid mesh, coloured by the named field, or by a likely one if name is empty.
// A volume with a field to show is cut open, unless uncut says not to.
func New(ctx context.Context, m *mesh.Mesh, name string, uncut bool) (*Picture, error) {
	q, err := chooseQuantity(m, name)
	if err != nil {
		return nil, err
	}
	s, err := newScene(ctx, m, q, q != nil && !uncut)
	if err != nil {
		return nil, err
	}
	cam := frame(s, q != nil)
	f := &surface{scene: s, camera: cam, quantity: q, scale: newScale(s, q), page: cam.projectAll(s.points)}
	if err := f.fillDepth(ctx); err != nil {
		return nil, err
	}
	edges, err := f.edgeLayers(ctx)
	if err != nil {
		return nil, err
	}
	p := &Picture{size: cam.size, surface: f, drawing: slices.Concat(edges, f.wireLayers())}
	p.addHeading(s, q, p.addGlyphs(chooseGlyphs(m, q)))
	p.addAxes(cam)
	if q != nil {
		p.addLegend(f.scale)
	}
	if slices.ContainsFunc(m.Types, func(t mesh.CellType) bool { return t.Order() > 1 }) {
		p.Notes = append(p.Notes, "the picture draws high-order cells by their corners")
	}
	return p, ctx.Err()
}
