package picture

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func TestTheArrayThatShowsAResult(t *testing.T) {
	// An array is named, and is x times the number that follows.
	for arrays, want := range map[string]string{
		"b_re 1 b_im 1e-15 b_norm 1":                    "b_re",
		"b_re 0 b_im 1 b_norm 1":                        "b_im",
		"b_re 1 b_im 0.01 b_norm 1":                     "b_norm",
		"mode1 1 mode1_norm 1 mode2 1 mode2_norm 1":     "mode1",
		"F_re 1 F_im 1 F_norm 1 berry_curvature 1":      "berry_curvature",
		"F_norm 1 s 1 s_norm 1 solid_angle 1 s_index 1": "s",
	} {
		m := shapes.Plate(1, 1)
		for words := strings.NewReader(arrays); words.Len() > 0; {
			var name string
			var factor float64
			testenv.Must(fmt.Fscan(words, &name, &factor))
			withField(m, name, func(x, _, _ float64) []float64 { return []float64{factor * x} })
		}
		if got := testenv.Must(chooseQuantity(m, "")).Name; got != want {
			t.Errorf("of %s, %s is shown", arrays, got)
		}
	}
}

func TestACrossFieldIsDrawnWithItsSingularities(t *testing.T) {
	m := withField(shapes.Plate(4, 4), "s_norm", ramp)
	for k := range 4 {
		sin, cos := math.Sincos(float64(k) * math.Pi / 2)
		withField(m, fmt.Sprint("s_direction", k+1), func(_, _, _ float64) []float64 { return []float64{cos, sin, 0} })
	}
	index := make([]float64, m.NumCells())
	index[5], index[20] = 0.25, -0.5
	m.CellFields = []mesh.Field{{Name: "s_index", Components: 1, Values: index}}
	p := newPicture(t, m, "")
	for _, want := range []string{"directions: s", "singularities: 2, of total index −1/4", "\n+1/4\n", "−1/2\n"} {
		if !strings.Contains("\n"+p.text(), want) {
			t.Errorf("the text lacks %q: %s", want, p.text())
		}
	}
	arms := p.surface.glyphLayers(chooseGlyphs(m, p.surface.colour))[1].strokes
	if len(arms) != 4*m.NumPoints() {
		t.Errorf("%d arms at %d points", len(arms), m.NumPoints())
	}
}
