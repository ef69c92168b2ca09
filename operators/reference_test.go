package operators_test

import (
	"encoding/json"
	"os"
	"testing"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/testing/property"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/operators"
)

// flatten returns the numbers of nested JSON lists, or of an object {re, im} of two such lists.
func flatten[T bundle.Number](node any) (values []T) {
	switch node := node.(type) {
	case float64:
		values = []T{linalg.From[T](node)}
	case []any:
		for _, child := range node {
			values = append(values, flatten[T](child)...)
		}
	case map[string]any:
		values = flatten[T](node["re"])
		for i, im := range flatten[T](node["im"]) {
			values[i] += linalg.FromComplex[T](1i) * im
		}
	}
	return values
}

// reference loads the bundle and the cochains of a file that NumPy and SymPy computed on one tetrahedron.
func reference[T bundle.Number](t *testing.T, name string, rank int) (*bundle.Bundle[T], map[string]bundle.Cochain[T]) {
	var file struct {
		Transport any
		Cochains  map[string]struct {
			Degree int
			Kind   string
			Values any
		}
	}
	if err := json.Unmarshal(must(os.ReadFile(testenv.Fixture(t, "reference/"+name))), &file); err != nil {
		t.Fatal(err)
	}
	e, cochains := must(bundle.New(tetrahedron(), rank, flatten[T](file.Transport))), map[string]bundle.Cochain[T]{}
	for name, c := range file.Cochains {
		kind := map[string]bundle.Kind{"scalar": scalar, "vector": vector, "hom": hom}[c.Kind]
		cochains[name] = must(bundle.NewCochain(e, kind, c.Degree, flatten[T](c.Values)))
	}
	return e, cochains
}

// agree compares results with the file, which holds nothing else but the given number of forms.
func agree[T bundle.Number](
	t *testing.T, file map[string]bundle.Cochain[T], forms int, results map[string]bundle.Cochain[T],
) {
	if len(file) != forms+len(results) {
		t.Errorf("the file has %d cochains, and %d are accounted for", len(file), forms+len(results))
	}
	for name, got := range results {
		if want := file[name]; got.Kind() != want.Kind() || got.Degree() != want.Degree() {
			t.Errorf("%s is a %v %d-cochain", name, got.Kind(), got.Degree())
		}
		property.Near(t, name, got.Values(), file[name].Values(), 1e-12)
	}
}

func TestReference(t *testing.T) {
	t.Run("so3", func(t *testing.T) {
		e, c := reference[float64](t, "so3.json", 3)
		f := operators.Curvature(e)
		agree(t, c, 4, map[string]bundle.Cochain[float64]{
			"F": f, "ds": d(c["s"]), "dalpha": d(c["alpha"]), "dbeta": d(c["beta"]), "dds": d(d(c["s"])),
			"ddalpha": d(d(c["alpha"])), "alpha_w": cup(c["alpha"], c["w"]), "F_alpha": cup(f, c["alpha"]),
		})
	})
	t.Run("su2", func(t *testing.T) {
		e, c := reference[complex128](t, "su2.json", 2)
		f := operators.Curvature(e)
		agree(t, c, 3, map[string]bundle.Cochain[complex128]{
			"F": f, "dpsi": d(c["psi"]), "dalpha": d(c["alpha"]), "F_psi": cup(f, c["psi"]),
		})
	})
	t.Run("gl2", func(t *testing.T) {
		e, c := reference[float64](t, "gl2.json", 2)
		agree(t, c, 3, map[string]bundle.Cochain[float64]{
			"F": operators.Curvature(e), "dg": d(c["g"]), "dB": d(c["B"]),
			"B_alpha": cup(c["B"], c["alpha"]), "B_A": cup(c["B"], operators.Potential(e)),
		})
	})
}
