//go:build interop

package linalg_test

import (
	"encoding/json"
	"testing"

	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/linalg/linalgtest"
	"github.com/dvb/dvb/internal/testing/testenv"
)

// A scipyCase has matrices as real and imaginary parts in turn. Log is the principal logarithm of Exp.
type scipyCase struct {
	Order       int
	Real        bool
	A, Exp, Log []float64
}

func TestInteropSciPy(t *testing.T) {
	var cases []scipyCase
	if err := json.Unmarshal([]byte(testenv.Python(t, "testdata/functions.py")), &cases); err != nil ||
		len(cases) == 0 {
		t.Fatalf("%d cases: %v", len(cases), err)
	}
	for _, c := range cases {
		if c.Real {
			againstSciPy[float64](t, c)
		} else {
			againstSciPy[complex128](t, c)
		}
	}
}

func againstSciPy[T linalg.Number](t *testing.T, c scipyCase) {
	matrix := func(parts []float64) (a []T) {
		for i := 0; i < len(parts); i += 2 {
			a = append(a, linalg.FromComplex[T](complex(parts[i], parts[i+1])))
		}
		return a
	}
	got := matrix(c.A)
	linalgtest.Exp(c.Order, got, matrix(c.A))
	near(t, "Exp", got, matrix(c.Exp), 1e-12)
	if !linalg.Log(c.Order, got, matrix(c.Exp)) {
		t.Errorf("%v has no logarithm", matrix(c.Exp))
	}
	near(t, "Log", got, matrix(c.Log), 1e-11)
}
