// Package casetest states the cases of the tests of discretize and its packages in few words.
package casetest

import (
	"math"
	"strings"
	"testing"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/smoothconn"
	"github.com/dvb/dvb/smoothconn/formula"
)

// FormOf reads terms such as "dx: y; 0", whose entries are separated by semicolons. They may use the fields T, u and S.
func FormOf(kind smoothconn.Kind, terms ...string) *smoothconn.Form {
	parsed, scope := smoothconn.Terms{}, formula.Scope{Fields: map[string]int{"T": 1, "u": 3, "S": 9}}
	for _, term := range terms {
		key, entries, _ := strings.Cut(term, ":")
		for entry := range strings.SplitSeq(entries, ";") {
			parsed[key] = append(parsed[key], testenv.Must(scope.Parse(strings.TrimSpace(entry))))
		}
	}
	return testenv.Must(smoothconn.NewForm("the form", kind, parsed))
}

// PotentialOf returns the connection whose potential has the terms of [FormOf].
func PotentialOf(terms ...string) *smoothconn.Connection {
	return testenv.Must(smoothconn.FromPotential(FormOf(smoothconn.Endomorphism, terms...)))
}

// TrivialOf returns the connection with no potential.
func TrivialOf(rank int) *smoothconn.Connection { return testenv.Must(smoothconn.Trivial(rank)) }

// OneSimplex returns the triangulation of the simplex with these corners.
func OneSimplex(corners ...[3]float64) *discretize.Triangulation {
	m := new(mesh.Mesh)
	for _, p := range corners {
		m.Points = append(m.Points, p[:]...)
	}
	m.AddCell(
		[]mesh.CellType{2: mesh.Line, mesh.Triangle, mesh.Tetra}[len(corners)],
		[]int32{0, 1, 2, 3}[:len(corners)]...)
	return ComplexOf(m)
}

// UnitSimplex has the corners 0, e_1, …, e_k.
func UnitSimplex(k int) *discretize.Triangulation {
	return OneSimplex([][3]float64{{}, {1}, {0, 1}, {0, 0, 1}}[:k+1]...)
}

// ComplexOf triangulates a mesh.
func ComplexOf(m *mesh.Mesh) *discretize.Triangulation {
	return testenv.Must(discretize.Triangulate(m))
}

// Connect discretizes a connection.
func Connect[T bundle.Number](
	t *testing.T,
	tri *discretize.Triangulation,
	c *smoothconn.Connection,
	opt discretize.Options,
) *discretize.Discretizer[T] {
	t.Helper()
	d, err := discretize.New[T](t.Context(), tri, c, opt)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// CochainOf discretizes a form.
func CochainOf[T bundle.Number](t *testing.T, d *discretize.Discretizer[T], f *smoothconn.Form) bundle.Cochain[T] {
	t.Helper()
	c, err := d.Cochain(t.Context(), f)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// TotalOf sums a scalar cochain of top degree over the mesh, as the source oriented it.
func TotalOf[T bundle.Number](tri *discretize.Triangulation, values []T) (sum T) {
	for i, sign := range tri.Orientation {
		sum += values[i] * linalg.From[T](float64(sign))
	}
	return sum
}

// AssertNear fails unless no entry is further than tol from the wanted one.
func AssertNear[T bundle.Number](t *testing.T, what string, got, want []T, tol float64) {
	t.Helper()
	worst := 0.0
	for i := range min(len(got), len(want)) {
		worst = math.Max(worst, linalg.Abs(got[i]-want[i]))
	}
	if len(got) != len(want) || !(worst <= tol) {
		t.Errorf(
			"%s: off by %.3g, past %.3g; got %.12v, want %.12v",
			what,
			worst,
			tol,
			got[:min(len(got), 9)],
			want[:min(len(want), 9)],
		)
	}
}

// AssertFails fails unless the error holds each of the texts.
func AssertFails(t *testing.T, err error, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
}
