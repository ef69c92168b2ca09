package picture

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// A result NAME is the arrays NAME, or NAME_re and NAME_im, with NAME_norm. A section that stands for several
// directions has NAME_direction1 and so on for NAME, and its singularities in NAME_index.

// fields are the quantities of a mesh.
type fields []*quantity

func (all fields) find(name string) *quantity {
	for _, q := range slices.Backward(all) {
		if q.Name == name {
			return q
		}
	}
	return nil
}

// chooseQuantity understands NAME, NAME[COMPONENT] and "none". It returns nil for a picture in one colour.
func chooseQuantity(m *mesh.Mesh, name string) (*quantity, error) {
	all := quantities(m)
	if name == "" {
		return all.likeliest(), nil
	}
	for _, q := range []*quantity{all.find(name), all.result(name)} {
		if q != nil {
			return q, nil
		}
	}
	if name == "none" {
		return nil, nil
	}
	open := strings.LastIndex(name, "[")
	if open > 0 && strings.HasSuffix(name, "]") {
		if q := all.find(name[:open]); q != nil {
			return q, q.pick(name[open+1 : len(name)-1])
		}
	}
	if len(all) == 0 {
		return nil, fmt.Errorf("cannot colour by %q: the mesh has no fields", name)
	}
	var names []string
	for _, q := range all {
		names = append(names, q.Name)
	}
	return nil, fmt.Errorf("cannot colour by %q: the fields are %s", name, strings.Join(names, ", "))
}

// result returns the array that shows a result best: one real number with its sign, or else the norm. It may be nil.
func (all fields) result(name string) *quantity {
	if own := all.find(name); own != nil && own.Components == 1 {
		return own
	}
	re, im := all.find(name+"_re"), all.find(name+"_im")
	if re != nil && im != nil && re.Components == 1 && im.Components == 1 {
		// A part this small does not show in any colour.
		const unseen = 1e-6
		switch {
		case im.largest() <= unseen*re.largest():
			return re
		case re.largest() <= unseen*im.largest():
			return im
		}
	}
	return all.find(name + "_norm")
}

// largest returns the largest size of a finite value.
func (q *quantity) largest() (size float64) {
	for i := range int32(q.Len()) {
		if v := q.value(i); vec.IsFinite(v) {
			size = max(size, math.Abs(v))
		}
	}
	return size
}

var (
	modeName  = regexp.MustCompile(`^mode[0-9]+$`)
	className = regexp.MustCompile(`^H[0-9]+_[0-9]+$`)
)

// likeliest prefers the Gauss curvature, then the last result, then the earliest real field. The lowest
// of several modes stands for them all, and the density that a connection brings stands for its F.
// Cohomology is shown by its cuts.
func (all fields) likeliest() *quantity {
	if q := all.find("gauss_curvature"); q != nil {
		return q
	}
	for _, q := range slices.Backward(all) {
		name, isResult := strings.CutSuffix(q.Name, "_norm")
		if !isResult {
			continue
		}
		var better []string
		switch {
		case name == "F":
			better = []string{"berry_curvature", "solid_angle"}
		case modeName.MatchString(name):
			better = []string{"mode1"}
		case className.MatchString(name):
			better = []string{"cuts", "H1_0"}
		}
		for _, other := range better {
			if shown := all.result(other); shown != nil {
				return shown
			}
		}
		return all.result(name)
	}
	for _, q := range all {
		if q.Ints == nil {
			return q
		}
	}
	return nil
}

// glyphs are what is drawn over the colours.
type glyphs struct {
	name string
	// vectors has one field of arrows, or several that together make lines or crosses.
	vectors []*quantity
	// index marks singularities on cells, or is nil.
	index *quantity
}

// chooseGlyphs returns those of the field that gives the colour, if it has
// any, or else those of the last section. It may return nil.
func chooseGlyphs(m *mesh.Mesh, colour *quantity) *glyphs {
	if colour == nil {
		return nil
	}
	all := quantities(m)
	own := all.glyphsOf(strings.TrimSuffix(strings.TrimSuffix(colour.Name, "_norm"), "_index"))
	if own != nil {
		return own
	}
	for _, q := range slices.Backward(all) {
		name, isResult := strings.CutSuffix(q.Name, "_norm")
		if g := all.glyphsOf(name); isResult && q.onPoints && g != nil {
			return g
		}
	}
	return nil
}

func (all fields) glyphsOf(name string) *glyphs {
	isVector := func(q *quantity) bool { return q != nil && q.Components == 3 && q.Ints == nil }
	g := &glyphs{name: name}
	if own := all.find(name); isVector(own) {
		g.vectors = []*quantity{own}
	}
	for k := 1; g.vectors == nil || k > 1; k++ {
		next := all.find(fmt.Sprint(name, "_direction", k))
		if !isVector(next) || !next.onPoints {
			break
		}
		g.vectors = append(g.vectors, next)
	}
	if g.vectors == nil {
		return nil
	}
	index := all.find(name + "_index")
	if index != nil && !index.onPoints && index.Components == 1 && all.find(name+"_norm") != nil {
		g.index = index
	}
	return g
}

// isLineField reports whether the vectors have no heads: they come with their opposites, or have no sense.
func (g *glyphs) isLineField() bool {
	return len(g.vectors) > 1 || strings.HasPrefix(g.name, "principal_direction")
}
