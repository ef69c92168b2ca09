package simplicial_test

import (
	"strings"
	"testing"

	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func TestMissingArgumentsAreErrors(t *testing.T) {
	x := testenv.Must(simplicial.Of([]int32{0, 1}))
	sd := testenv.Must(simplicial.Subdivide(x))
	for _, none := range []*simplicial.Complex{nil, {}} {
		errs := map[string]error{}
		_, errs["NewMap from"] = simplicial.NewMap(none, x, nil)
		_, errs["NewMap to"] = simplicial.NewMap(x, none, []int32{0, 0})
		_, errs["Subdivide"] = simplicial.Subdivide(none)
		_, errs["Subcomplex"] = none.Subcomplex(nil)
		_, errs["Compose"] = x.Identity().Compose(nil)
		_, errs["Subdivision.Map"] = sd.Map(nil, []int32{0, 1})
		for name, err := range errs {
			if err == nil || !strings.Contains(err.Error(), "is nil") {
				t.Errorf("%s gives the error %v", name, err)
			}
		}
		if none.Dim() != 0 || none.Len(0) != 0 || none.Euler() != 0 || none.Simplices(0) != nil {
			t.Error("a missing complex is not empty")
		}
	}
}
