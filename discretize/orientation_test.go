package discretize_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/discretize/topology"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/operators"
)

func TestOrientationBundleIsFlatAndObeysStokes(t *testing.T) {
	rng := random.New(1)
	for name, c := range map[string]struct {
		m          *mesh.Mesh
		orientable bool
	}{
		"circle": {shapes.Circle(5), true}, "sphere": {shapes.Icosphere(1), true},
		"3-torus":      {shapes.ThreeTorus(3), true},
		"Klein bottle": {shapes.Klein(6, 5), false}, "projective plane": {shapes.ProjectivePlane(1), false},
	} {
		tri := testenv.Must(discretize.Triangulate(shapes.MixWinding(rng, shapes.Renumber(rng, c.m))))
		e, signs, err := discretize.OrientationBundle(tri)
		if err != nil {
			t.Fatal(err)
		}
		if f := topology.MeasureFlatness(e); f.Curvature != 0 || slices.Contains(e.Transports(), -1) == c.orientable {
			t.Errorf("%s: %+v, transports %v", name, f, e.Transports())
		}
		integral := 0.0
		for s, value := range operators.D[float64](random.Cochain(rng, e, bundle.VectorKind,
			tri.Complex.Dim()-1)).Values() {
			integral += float64(signs[s]) * value
		}
		if math.Abs(integral) > 1e-12 {
			t.Errorf("%s: ∫dα = %v", name, integral)
		}
	}
}

func TestOrientationBundleFollowsTheSource(t *testing.T) {
	tri := testenv.Must(discretize.Triangulate(shapes.Renumber(random.New(2), shapes.Box(2, 2, 2))))
	if _, signs, err := discretize.OrientationBundle(tri); err != nil || !slices.Equal(signs, tri.Orientation) {
		t.Errorf("signs %v, error %v, want %v", signs, err, tri.Orientation)
	}
}

func TestOrientationBundleNeedsAManifold(t *testing.T) {
	x := testenv.Must(simplicial.Of([]int32{0, 1, 2}, []int32{2, 3, 4}))
	_, _, err := discretize.OrientationBundle(&discretize.Triangulation{Complex: x})
	if err == nil || !strings.Contains(err.Error(), "vertex [2] joins") {
		t.Errorf("error %v", err)
	}
}
