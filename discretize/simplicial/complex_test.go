package simplicial_test

import (
	"fmt"
	"math/bits"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/internal/testing/random"
	"github.com/dvb/dvb/internal/testing/testenv"
)

// subset returns the entries of row that mask selects.
func subset(row []int32, mask uint) (face []int32) {
	for j, v := range row {
		if mask&(1<<j) != 0 {
			face = append(face, v)
		}
	}
	return face
}

// checkClosure compares the complex of the given rows with the list of all their subsets.
func checkClosure(t *testing.T, vertices int, given [][]int32) {
	x, index, err := simplicial.New(vertices, given)
	if err != nil {
		t.Fatal(err)
	}
	want := make([][][]int32, len(given))
	for k, rows := range given {
		for i, row := range slices.Collect(slices.Chunk(rows, k+1)) {
			if got := x.Simplex(k, int(index[k][i])); !slices.Equal(got, row) {
				t.Fatalf("row %v became %v", row, got)
			}
			for mask := uint(1); mask < 1<<(k+1); mask++ {
				l, face := bits.OnesCount(mask)-1, subset(row, mask)
				want[l] = append(want[l], face)
				if got := x.Simplex(l, x.Face(k, int(index[k][i]), mask)); !slices.Equal(got, face) {
					t.Fatalf("face %b of %v is %v", mask, row, got)
				}
			}
		}
	}
	for k := 1; k < len(want); k++ {
		slices.SortFunc(want[k], slices.Compare)
		if rows := slices.Concat(slices.CompactFunc(want[k], slices.Equal)...); !slices.Equal(rows, x.Simplices(k)) {
			t.Fatalf("level %d is %v, want %v", k, x.Simplices(k), rows)
		}
	}
}

func TestNewListsEverySubset(t *testing.T) {
	for seed := range uint64(60) {
		rng := random.New(seed)
		// Many vertices span several chunks and make tails too wide for one word.
		vertices := []int{9, 3000, 1 << 17}[seed%3]
		label := rng.Perm(vertices)
		given := make([][]int32, 2+rng.IntN(5))
		for range 1 + rng.IntN(200) {
			k := 1 + rng.IntN(len(given)-1)
			steps, start := rng.Perm(9)[:k+1], rng.IntN(min(20, vertices-8))
			slices.Sort(steps)
			for _, step := range steps {
				given[k] = append(given[k], int32(label[start+step]))
			}
		}
		checkClosure(t, vertices, given)
	}
}

func TestIndexGivesThePermutationSign(t *testing.T) {
	for seed := range uint64(40) {
		rng := random.New(seed)
		x := random.Complex(rng, 1+int(seed%5))
		k := x.Dim()
		i := rng.IntN(x.Len(k))
		row, want := slices.Clone(x.Simplex(k, i)), 1
		for range 9 {
			a := rng.IntN(k)
			row[a], row[a+1], want = row[a+1], row[a], -want
			if got, sign := x.Index(row...); got != i || sign != want {
				t.Fatalf("Index(%v) = %d, %d; want %d, %d", row, got, sign, i, want)
			}
		}
		if _, sign := x.Index(append(row, row[0])...); sign != 0 {
			t.Fatal("found a simplex with a repeated vertex")
		}
	}
}

func TestNewNamesTheBadSimplex(t *testing.T) {
	for want, rows := range map[string][][]int32{
		"[0 1 1] repeats vertex 1":                                 {{0, 1, 1}},
		"[0 -1] names vertex -1":                                   {{0, -1}},
		"[2 1 3] puts vertex 2 before 1, and simplex [0 1 2] puts": {{0, 1, 2}, {2, 1, 3}},
	} {
		if _, err := simplicial.Of(rows...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", rows, err, want)
		}
	}
}

func TestEmptyComplex(t *testing.T) {
	if x := testenv.Must(simplicial.Of()); x.Len(0) != 0 || x.Euler() != 0 || x.Simplices(1) != nil {
		t.Error("the empty complex is not empty")
	}
}

func ExampleOf() {
	circle, _ := simplicial.Of([]int32{0, 1}, []int32{1, 2}, []int32{2, 0})
	fmt.Println(circle.Simplices(1), circle.Euler())
	fmt.Println(circle.Index(0, 2))
	// Output:
	// [0 1 1 2 2 0] 0
	// 2 -1
}
