package picture

import (
	"context"
	"errors"
	"fmt"
	"image/color"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// Options are the choices in drawing. Package exporters describes them.
type Options struct {
	Color, View, Range string
	Uncut              bool
	Outline            *mesh.Mesh
}

// Check tells why the view or the range cannot be read.
func (o Options) Check() error {
	_, badView := o.direction()
	_, _, badRange := o.limits()
	return errors.Join(badView, badRange)
}

// direction returns the unit vector toward the camera, or 0 if that is left open.
func (o Options) direction() (r3.Vec, error) {
	text := strings.ToLower(strings.TrimSpace(o.View))
	if axis := slices.Index([]string{"x", "y", "z"}, strings.TrimLeft(text, "+-")); axis >= 0 && text[0] == '-' {
		return r3.Scale(-1, axes[axis]), nil
	} else if axis >= 0 {
		return axes[axis], nil
	}
	if text == "" {
		return r3.Vec{}, nil
	}
	if x, ok := numbers(text, ","); ok && len(x) == 3 {
		if d := r3.Unit(r3.Vec{X: x[0], Y: x[1], Z: x[2]}); r3.Norm(d) > 0.5 {
			return d, nil
		}
	}
	return r3.Vec{}, fmt.Errorf("Options.View %q is neither an axis, such as z or -x, nor a direction X,Y,Z", o.View)
}

// limits returns the ends of the scale, which are equal if that is left open.
func (o Options) limits() (lo, hi float64, err error) {
	if o.Range == "" {
		return 0, 0, nil
	}
	ends, ok := numbers(o.Range, ":")
	if !ok || len(ends) != 2 || ends[0] >= ends[1] {
		return 0, 0, fmt.Errorf("Options.Range %q is not LOW:HIGH, with the lower number first", o.Range)
	}
	return ends[0], ends[1], nil
}

func numbers(text, separator string) (list []float64, ok bool) {
	for word := range strings.SplitSeq(text, separator) {
		x, err := strconv.ParseFloat(strings.TrimSpace(word), 64)
		if err != nil || !vec.IsFinite(x) {
			return nil, false
		}
		list = append(list, x)
	}
	return list, true
}

// A staging has what the scenes of one picture or one animation share: their unit of length, camera and scale.
type staging struct {
	Options
	// unit is nil until the earliest scene gives it.
	unit    *unit
	outline *scene
	camera  *camera
	scale   *scale
	// low and high bound what is shown, along the camera's axes.
	low, high r3.Vec
}

// scene returns that of a mesh, in the colour of the earliest.
func (st *staging) scene(ctx context.Context, m *mesh.Mesh) (*scene, error) {
	q, err := chooseQuantity(m, st.Color)
	if err != nil {
		return nil, err
	}
	s, err := newScene(ctx, m, q, q != nil && !st.Uncut, st.unit)
	if err == nil {
		st.unit = &s.unit
	}
	return s, err
}

// include widens the view and the scale to hold a scene.
func (st *staging) include(ctx context.Context, s *scene) (err error) {
	if err := st.Check(); err != nil {
		return err
	}
	scenes, own := []*scene{s}, newScale(s)
	if st.camera == nil {
		view, _ := st.direction()
		st.camera, st.scale = &camera{zoom: 1}, own
		st.camera.aim(s, s.shown(), view)
		inf := r3.Vec{X: math.Inf(1), Y: math.Inf(1), Z: math.Inf(1)}
		st.low, st.high = inf, r3.Scale(-1, inf)
		if st.Outline != nil {
			if st.outline, err = newScene(ctx, st.Outline, nil, false, st.unit); err != nil {
				return err
			}
			scenes = append(scenes, st.outline)
		}
	}
	st.scale.join(own)
	for _, s := range scenes {
		low, high := span(s.shown(), func(p int32) r3.Vec { return st.camera.turn(s.points[p]) })
		corners := []r3.Vec{low, high, st.low, st.high}
		st.low, _ = span([]int32{0, 2}, func(i int32) r3.Vec { return corners[i] })
		_, st.high = span([]int32{1, 3}, func(i int32) r3.Vec { return corners[i] })
	}
	return nil
}

// settled fits the camera and the colours to all that was included, and returns the scale.
func (st *staging) settled() *scale {
	if lo, hi, _ := st.limits(); lo < hi && st.scale.hasQuantity {
		st.scale.fix(lo, hi)
	}
	st.scale.chooseColors()
	st.camera.fit(st.low, st.high, st.scale.hasQuantity)
	return st.scale
}

func (st *staging) surface(ctx context.Context, s *scene) (*surface, error) {
	f := &surface{scene: s, camera: st.camera, scale: st.scale, page: st.camera.projectAll(s.points)}
	return f, f.fillDepth(ctx)
}

// draw returns the picture of a scene, with further facts under its title.
func (st *staging) draw(ctx context.Context, s *scene, facts []string) (*Picture, error) {
	f, err := st.surface(ctx, s)
	if err != nil {
		return nil, err
	}
	edges, err := f.edgeLayers(ctx)
	if err != nil {
		return nil, err
	}
	p := &Picture{size: st.camera.size, surface: f, drawing: slices.Concat(edges, f.wireLayers())}
	if st.outline != nil {
		if err := p.addOutline(ctx, st); err != nil {
			return nil, err
		}
	}
	p.addAxes(st.camera)
	lo, hi := extreme{value: 1}, extreme{}
	if s.colour != nil {
		lo, hi = s.extremes(func(at r3.Vec) bool { return f.sees(f.project(at)) })
		p.addLegend(st.scale)
	}
	if s.showsExtremes() && hi.value-lo.value > rounding*math.Abs(hi.value) {
		p.markExtremes(lo, hi)
	}
	p.addHeading(s, lo.value, hi.value, append(facts, p.addGlyphs(chooseGlyphs(s.mesh, s.colour))...))
	if s.lattice == nil && slices.ContainsFunc(s.mesh.Types, func(t mesh.CellType) bool { return t.Order() > 1 }) {
		p.Notes = append(p.Notes, "the picture draws high-order cells by their corners")
	}
	return p, ctx.Err()
}

// addOutline draws the borders, creases and lines of the outline's mesh, as if that stood alone.
func (p *Picture) addOutline(ctx context.Context, st *staging) error {
	f, err := st.surface(ctx, st.outline)
	if err != nil {
		return err
	}
	_, features, err := f.edges(ctx)
	for _, w := range f.wires {
		features = f.appendVisible(features, f.page[w.v[0]], f.page[w.v[1]], ink)
	}
	p.drawing = append(p.drawing, recoloured(layer{1.1, 0.75, features}, faint))
	return err
}

func recoloured(l layer, c color.RGBA) layer {
	l.strokes = slices.Clone(l.strokes)
	for i := range l.strokes {
		l.strokes[i].color = c
	}
	return l
}
