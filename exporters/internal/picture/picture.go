// Package picture draws a mesh as PNG or SVG, or a series as GIF, with no display.
//
// The mesh becomes a scene of triangles, segments and dots. A camera places them
// on the page, and a depth buffer tells what can be seen. Each format is
// written from the one [Picture] that results.
package picture

import (
	"context"
	"image"
	"image/color"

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

// New draws a valid mesh.
func New(ctx context.Context, m *mesh.Mesh, opt Options) (*Picture, error) {
	st := &staging{Options: opt}
	s, err := st.scene(ctx, m)
	if err != nil {
		return nil, err
	}
	if err := st.include(ctx, s); err != nil {
		return nil, err
	}
	st.settled()
	return st.draw(ctx, s, nil)
}
