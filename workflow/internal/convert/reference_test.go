package convert_test

import (
	"encoding/json"
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/formats/archive"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/workflow/internal/casefile"
	"github.com/dvb/dvb/workflow/internal/convert"
	"github.com/dvb/dvb/workflow/internal/pipeline"
)

// flatten reads nested JSON lists, or an object of two such with the keys re and im.
func flatten(value any) (list []complex128) {
	switch v := value.(type) {
	case float64:
		return []complex128{complex(v, 0)}
	case []any:
		for _, item := range v {
			list = append(list, flatten(item)...)
		}
	case map[string]any:
		list = flatten(v["re"])
		for i, im := range flatten(v["im"]) {
			list[i] += 1i * im
		}
	}
	return list
}

func numbers(a *archive.Array) []complex128 {
	if a.Complex != nil {
		return a.Complex
	}
	return linalg.Promote[complex128](a.Real)
}

func near(t *testing.T, what string, got, want []complex128, tol float64) {
	t.Helper()
	worst := 0.0
	for i := range min(len(got), len(want)) {
		worst = math.Max(worst, cmplx.Abs(got[i]-want[i]))
	}
	if len(got) != len(want) || len(got) == 0 || !(worst <= tol) {
		t.Errorf("%s: %d values against %d, off by %.3g, past %.3g", what, len(got), len(want), worst, tol)
	}
}

// convert writes from as a file of the given name in a new folder.
func converted(t *testing.T, from, name string, opt pipeline.Options) string {
	t.Helper()
	to := filepath.Join(t.TempDir(), name)
	if err := convert.Run(t.Context(), pipeline.Source{Path: from}, to, opt, exporters.Options{}); err != nil {
		t.Fatal(err)
	}
	return to
}

func archived(t *testing.T, from string, opt pipeline.Options) *archive.Archive {
	t.Helper()
	return testenv.Must(archive.Read(converted(t, from, "out.h5", opt)))
}

func cochain(t *testing.T, a *archive.Archive, name string) []complex128 {
	t.Helper()
	i := slices.IndexFunc(a.Cochains, func(c archive.Cochain) bool { return c.Name == name })
	if i < 0 {
		t.Fatalf("the archive has no cochain %s", name)
	}
	return numbers(&a.Cochains[i].Array)
}

func TestReferenceCases(t *testing.T) {
	for _, name := range []string{"so3", "su2", "gl2"} {
		var want struct {
			Transport any
			Cochains  map[string]struct {
				Degree int
				Kind   string
				Values any
			}
		}
		path := testenv.Fixture(t, "reference/"+name)
		if err := json.Unmarshal(testenv.Must(os.ReadFile(path+".json")), &want); err != nil {
			t.Fatal(err)
		}
		for tol, allowed := range map[float64]float64{0: 1e-8, 1e-12: 1e-10} {
			got := archived(
				t,
				testenv.Fixture(t, "reference/tet.msh"),
				pipeline.Options{Case: testenv.Must(casefile.Read(path + ".toml")), Tol: tol},
			)
			near(t, name+" transport", numbers(got.Transport), flatten(want.Transport), allowed)
			if len(got.Cochains) != len(want.Cochains) {
				t.Errorf("%s: %d cochains, want %d", name, len(got.Cochains), len(want.Cochains))
			}
			for _, c := range got.Cochains {
				w := want.Cochains[c.Name]
				near(t, name+" "+c.Name, numbers(&c.Array), flatten(w.Values), allowed)
				if c.Degree != w.Degree || c.Kind != w.Kind {
					t.Errorf("%s: %s is a %s %d-cochain", name, c.Name, c.Kind, c.Degree)
				}
			}
		}
	}
}
