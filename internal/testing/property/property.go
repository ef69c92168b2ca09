// Package property runs tests of the calculus on random complexes and bundles.
package property

import (
	"flag"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/testing/random"
	"pgregory.net/rapid"
)

// Runs repeat exactly, unless the command line gives another -rapid.seed.
func init() {
	_ = flag.Set("rapid.seed", "1")
	_ = flag.Set("rapid.nofailfile", "true")
}

// A Case is a curved bundle of rank 1 to 5, with transports that preserve no
// metric, on a complex whose local order is not total.
type Case[T bundle.Number] struct {
	*rapid.T
	Rand *rand.Rand
	X    *simplicial.Complex
	E    *bundle.Bundle[T]
}

// Check tests a property over the real and the complex numbers, in dimensions 1 to 5.
func Check(t *testing.T, overReals func(Case[float64]), overComplexes func(Case[complex128])) {
	t.Run("real", func(t *testing.T) { check(t, overReals) })
	t.Run("complex", func(t *testing.T) { check(t, overComplexes) })
}

func check[T bundle.Number](t *testing.T, holds func(Case[T])) {
	rapid.Check(t, func(t *rapid.T) {
		rng := random.New(rapid.Uint64().Draw(t, "seed"))
		x := random.Complex(rng, rapid.IntRange(1, 5).Draw(t, "dimension"))
		holds(Case[T]{t, rng, x, random.Bundle[T](rng, x, rapid.IntRange(1, 5).Draw(t, "rank"))})
	})
}

// On returns the case with another bundle.
func (c Case[T]) On(e *bundle.Bundle[T]) Case[T] { return Case[T]{c.T, c.Rand, e.Complex(), e} }

// Degree draws k such that the complex has simplices of dimension k + spare, if there is such a k.
func (c Case[T]) Degree(spare int) int { return c.Rand.IntN(max(0, c.X.Dim()-spare) + 1) }

// Cochain draws a k-cochain.
func (c Case[T]) Cochain(kind bundle.Kind, k int) bundle.Cochain[T] {
	return random.Cochain(c.Rand, c.E, kind, k)
}

// Vector draws a vector k-cochain.
func (c Case[T]) Vector(k int) *bundle.Vector[T] {
	return c.Cochain(bundle.VectorKind, k).(*bundle.Vector[T])
}

// Hom draws a Hom k-cochain.
func (c Case[T]) Hom(k int) *bundle.Hom[T] { return c.Cochain(bundle.HomKind, k).(*bundle.Hom[T]) }

// Gauge draws a Hom 0-cochain with invertible values.
func (c Case[T]) Gauge() *bundle.Hom[T] {
	g, _ := bundle.NewHom(c.E, 0, random.Matrices[T](c.Rand, c.X.Len(0), c.E.Rank()))
	return g
}

// Map draws a map into the complex that collapses some simplices and not others.
// Its source has two copies of each vertex, and one simplex over each simplex.
func (c Case[T]) Map() *simplicial.Map {
	label := c.Rand.Perm(2 * c.X.Len(0))
	vertices, rows := make([]int32, len(label)), make([][]int32, c.X.Dim()+2)
	for twin, v := range label {
		vertices[v] = int32(twin / 2)
	}
	for k := range c.X.Dim() + 1 {
		for i := range c.X.Len(k) {
			var row []int32
			doubled := c.Rand.IntN(k + 2)
			for j, v := range c.X.Simplex(k, i) {
				row = append(row, int32(label[2*v]))
				if j == doubled {
					row = append(row, int32(label[2*v+1]))
				}
			}
			rows[len(row)-1] = append(rows[len(row)-1], row...)
		}
	}
	source, _, err := simplicial.New(len(label), rows)
	if err != nil {
		c.Fatal(err)
	}
	f, err := simplicial.NewMap(source, c.X, vertices)
	if err != nil {
		c.Fatal(err)
	}
	return f
}

// Equal fails the case unless two cochains of any type agree to rounding.
func (c Case[T]) Equal(what string, got, want interface{ Values() []T }) {
	c.Helper()
	Near(c, what, got.Values(), want.Values(), 1e-13)
}

// Near fails the test unless ‖got − want‖ ≤ tol · (‖want‖ + √len(want)).
func Near[T bundle.Number](t rapid.TB, what string, got, want []T, tol float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s: %d entries, want %d", what, len(got), len(want))
	}
	if gap := linalg.Distance(got, want); !(gap <= tol*(linalg.Norm(want)+math.Sqrt(float64(len(want))))) {
		t.Fatalf("%s: off by %.3g in a norm of %.3g", what, gap, linalg.Norm(want))
	}
}
