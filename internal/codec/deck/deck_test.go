package deck_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/deck"
)

func counting(b []byte, lo, hi int) []byte {
	for i := lo; i < hi; i++ {
		b = append(deck.AppendInt(b, int64(i)*997-5), '\n')
	}
	return b
}

func TestRowsComeInOrderAndIntegersAreThoseOfStrconv(t *testing.T) {
	var got bytes.Buffer
	var want []byte
	for i := range int64(110_000) {
		want = append(strconv.AppendInt(want, i*997-5, 10), '\n')
	}
	if err := deck.Rows(t.Context(), &got, 110_000, counting); err != nil || !bytes.Equal(got.Bytes(), want) {
		t.Errorf("the rows differ: %v", err)
	}
}

func TestLabelsOfAnyLength(t *testing.T) {
	labels := deck.NewLabels([]int64{0, 7, 9_999_999, 10_000_000, -5, 1 << 40}, ',')
	got := labels.Append([]byte("x"), []int32{5, 4, 3, 2, 1, 0}, []int{5, 4, 3, 2, 1, 0, 4})
	if string(got) != "x,0,7,9999999,10000000,-5,1099511627776,7" {
		t.Errorf("got %q", got)
	}
	for first, want := range map[int64]string{9: " 10 9", 9999996: " 9999997 9999996", 9999999: " 10000000 9999999"} {
		got := deck.NewLabels([]int64{first, first + 1}, ' ').Append(nil, []int32{0, 1}, []int{1, 0})
		if string(got) != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestRowsStop(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := deck.Rows(ctx, io.Discard, 1<<30, counting); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the context's error", err)
	}
	_, closed := io.Pipe()
	_ = closed.Close()
	if err := deck.Rows(t.Context(), closed, 1<<30, counting); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v, want the writer's error", err)
	}
}

func TestRealsKeepTheDigitsThatFit(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 20_000 {
		x := random.NormFloat64() * math.Pow(10, float64(random.IntN(60)-30))
		text, exact := deck.AppendReal([]byte("0.e"), x, 20)
		back, err := strconv.ParseFloat(string(text[3:]), 64)
		if err != nil || len(text) > 23 || exact != (back == x) || math.Abs(back-x) > 5.1e-14*math.Abs(x) {
			t.Fatalf("%v is written as %s, exact %v", x, text[3:], exact)
		}
	}
}

func TestNamesAreLegalAndDistinct(t *testing.T) {
	names := deck.Names{Longest: 8, FoldCase: true, LetterFirst: true}
	given := []string{"a b", "a_b", "A_B", "é\n*STEP", "3", "", "long_name_1", "long_name_2", "a_b"}
	want := []string{"a_b_2", "a_b", "A_B_3", "e__STEP", "G3", "G", "long_nam", "long_n_2", "a_b_4"}
	for _, name := range given {
		names.Reserve(name)
	}
	for i, name := range given {
		if got := names.Fit(name); got != want[i] {
			t.Errorf("%q becomes %q, want %q", name, got, want[i])
		}
	}
}

func TestOrderSwapsTheLastNodesOfATetrahedron(t *testing.T) {
	cell, to := deck.Order(mesh.Tetra, "01 12 20 03 13 23")
	if cell.String() != "tetra10" || !slices.Equal(to, []int{0, 1, 2, 3, 4, 5, 6, 7, 9, 8}) {
		t.Errorf("got %v %v", cell, to)
	}
}
