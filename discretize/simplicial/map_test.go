package simplicial_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/testenv"
)

func complexOf(simplices ...[]int32) *simplicial.Complex {
	return testenv.Must(simplicial.Of(simplices...))
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got error %v, want one with %q", err, want)
	}
}

func TestMapImages(t *testing.T) {
	triangle, edge := complexOf([]int32{0, 1, 2}), complexOf([]int32{1, 0})
	collapse := testenv.Must(simplicial.NewMap(triangle, edge, []int32{1, 1, 0}))
	face := testenv.Must(simplicial.NewMap(edge, triangle, []int32{2, 0}))
	for name, c := range map[string]struct {
		f    *simplicial.Map
		want [][]int32
	}{
		"collapse":      {collapse, [][]int32{{1, 1, 0}, {-1, 0, 0}, {-1}, nil}},
		"face∘collapse": {testenv.Must(face.Compose(collapse)), [][]int32{{0, 0, 2}, {-1, 1, 1}, {-1}}},
		"collapse∘face": {testenv.Must(collapse.Compose(face)), [][]int32{{0, 1}, {0}, nil}},
		"identity":      {triangle.Identity(), [][]int32{{0, 1, 2}, {0, 1, 2}, {0}}},
	} {
		for k, want := range c.want {
			if got := c.f.Images(k); !slices.Equal(got, want) {
				t.Errorf("%s sends the %d-simplices to %v, want %v", name, k, got, want)
			}
		}
	}
	_, err := face.Compose(face)
	wantError(t, err, "not the source of the outer one")
}

func TestMapIsValidated(t *testing.T) {
	triangle, hollow := complexOf([]int32{0, 1, 2}), complexOf([]int32{0, 1}, []int32{1, 2}, []int32{0, 2}, []int32{3})
	for want, vertices := range map[string][]int32{
		"3 vertices has 2 images":                       {0, 1},
		"vertex 1 goes to 4":                            {0, 4, 1},
		"vertex 0 goes to -1":                           {-1, 0, 0},
		"not simplicial: simplex [0 1 2]":               {0, 1, 2},
		"not simplicial: simplex [0 2] goes to [0 3]":   {0, 0, 3},
		"not preserve order: simplex [1 2] goes to [1 ": {0, 1, 0},
	} {
		_, err := simplicial.NewMap(triangle, hollow, vertices)
		wantError(t, err, want)
	}
	circle := complexOf([]int32{0, 1}, []int32{1, 2}, []int32{2, 0})
	if _, err := simplicial.NewMap(circle, circle, []int32{1, 2, 0}); err != nil {
		t.Errorf("a rotation preserves a cyclic order: %v", err)
	}
}

func TestSubcomplex(t *testing.T) {
	for seed := range uint64(100) {
		rng := random.New(seed)
		x := random.Complex(rng, 1+int(seed%5))
		chosen := make([][]int32, rng.IntN(x.Dim()+2))
		for k := range chosen {
			for range rng.IntN(4) {
				chosen[k] = append(chosen[k], rng.Int32N(int32(x.Len(k))))
			}
		}
		inclusion := testenv.Must(x.Subcomplex(chosen))
		sub, vertices := inclusion.Source(), inclusion.Images(0)

		// Build the same complex from its generators.
		rows, used := make([][]int32, len(chosen)), map[int32]bool{}
		for k, indices := range chosen {
			for _, i := range indices {
				for _, v := range x.Simplex(k, int(i)) {
					rows[k], used[v] = append(rows[k], int32(slices.Index(vertices, v))), true
				}
			}
		}
		want, _, err := simplicial.New(len(used), rows)
		if err != nil || want.Dim() != sub.Dim() {
			t.Fatalf("seed %d: dimension %d, error %v", seed, sub.Dim(), err)
		}
		f := testenv.Must(simplicial.NewMap(want, x, vertices))
		same := testenv.Must(simplicial.NewMap(want, sub, want.Simplices(0)))
		for k := range x.Dim() + 1 {
			if !slices.Equal(sub.Simplices(k), want.Simplices(k)) || !slices.Equal(sub.Facets(k), want.Facets(k)) ||
				!slices.Equal(inclusion.Images(k), f.Images(k)) ||
				!slices.Equal(same.Images(k), sub.Identity().Images(k)) {
				t.Fatalf("seed %d: the %d-simplices differ", seed, k)
			}
		}
	}
	_, err := complexOf([]int32{0, 1}).Subcomplex([][]int32{nil, nil, {0}})
	wantError(t, err, "no 2-simplex number 0")
}
