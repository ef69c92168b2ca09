package affine

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/internal/linalg/vec"
)

func TestRightAnglesAreExact(t *testing.T) {
	g := Rotation(vec.Point{1, 1, 0}, vec.Point{0, 0, 7}, -630)
	if got, want := g.Move(vec.Point{3, 1, 5}), (vec.Point{1, 3, 5}); got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestRotationsAgreeWithQuaternionsAndAreFoundAgain(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	draw := func() vec.Point { return vec.Point{rng.NormFloat64(), rng.NormFloat64(), rng.NormFloat64()} }
	asVec := func(p vec.Point) r3.Vec { return r3.Vec{X: p[0], Y: p[1], Z: p[2]} }
	for range 50 {
		through, axis, degrees := draw(), draw(), 720*rng.Float64()-360
		var pairs Pairing
		for range 5 {
			p := draw()
			q := r3.Rotate(asVec(vec.Sub(p, through)), degrees*math.Pi/180, asVec(axis))
			pairs.From = append(pairs.From, p)
			pairs.To = append(pairs.To, vec.AddScaled(through, 1, vec.Point{q.X, q.Y, q.Z}))
		}
		g := Rotation(through, axis, degrees)
		if !pairs.Fits(g, 1e-13) || !pairs.Fits(FromMatrix(g.Matrix()), 1e-13) {
			t.Fatalf("%v is not the turn by %g° about %v", g, degrees, axis)
		}
		if !(Pairing{pairs.To, pairs.From}).Fits(g.Inverse(), 1e-13) || !g.After(g.Inverse()).IsTranslation() {
			t.Fatalf("%v does not undo %v", g.Inverse(), g)
		}
		if found := pairs.Fit(Identity, 1e-12); !pairs.Fits(found, 1e-8) {
			t.Fatalf("found %v, want %v", found, g)
		}
	}
}
