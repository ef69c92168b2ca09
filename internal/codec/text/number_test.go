package text

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// agreesWithStrconv checks that a word which strconv reads gives the same bits here, wherever it stands.
func agreesWithStrconv(t *testing.T, word string) {
	t.Helper()
	want, err := strconv.ParseFloat(word, 64)
	if err != nil || math.IsNaN(want) || strings.Contains(word, "_") {
		return
	}
	for _, data := range []string{word, word + " 123456789"} {
		s := NewScanner([]byte(data))
		if got := s.Float(); s.Err() != nil || math.Float64bits(got) != math.Float64bits(want) || s.Pos != len(word) {
			t.Fatalf("%q gives %v and %v at %d, want %v", data, got, s.Err(), s.Pos, want)
		}
	}
}

func TestFloatsAreRoundedExactly(t *testing.T) {
	for word := range strings.FieldsSeq(`0 -0 0. .5 +1. 1e22 1e23 9007199254740993 9007199254740993.0
		900719925474099.3e1
		18446744073709551616 18446744073709551616.000 0.00000000000000000000000000001 4.9e-324 1e-400 -1e-007 1E+05
		1.7976931348623157e308 0.0000 0e9999 9999999999999999999e-27 1e-27 1e-28 -inf Infinity`) {
		agreesWithStrconv(t, word)
	}
	rng := rand.New(rand.NewPCG(1, 2))
	for range 50000 {
		x := rng.NormFloat64() * math.Pow10(rng.IntN(40)-20)
		agreesWithStrconv(t, strconv.FormatFloat(x, "efg"[rng.IntN(3)], rng.IntN(23)-1, 64))
		// The hardest words lie at or next to the middle between two numbers.
		middle := new(big.Float).SetPrec(64).Add(big.NewFloat(x), big.NewFloat(math.Nextafter(x, 0)))
		agreesWithStrconv(t, middle.SetMantExp(middle, -1).Text('e', 18))
	}
}

func TestFloatSpellings(t *testing.T) {
	for word, want := range map[string]float64{"1.5D+02": 150, "-2d-1": -0.2} {
		if got, ok := ParseFloat([]byte(word)); !ok || got != want {
			t.Errorf("%q gives %v, want %v", word, got, want)
		}
	}
	for _, word := range []string{"nan", "-nan", "-NaN(ind)"} {
		if got, ok := ParseFloat([]byte(word)); !ok || !math.IsNaN(got) {
			t.Errorf("%q gives %v, want NaN", word, got)
		}
	}
	for _, word := range []string{"", "-", ".", "-.", "e5", "1e", "1e+", "1,5",
		"1.2.3", "1_000", "1e999", "1 2", "--1", "1-2"} {
		if got, ok := ParseFloat([]byte(word)); ok {
			t.Errorf("%q gives %v, want an error", word, got)
		}
	}
}

func TestIntsOfEveryWidth(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	want := []int64{math.MinInt64, math.MaxInt64, 0}
	for range 5000 {
		want = append(want, rng.Int64()>>rng.IntN(64)*[]int64{1, 1, 1, -1}[rng.IntN(4)])
	}
	var data []byte
	for _, v := range want {
		data = strconv.AppendInt(append(data, []string{" ", "\t", " \r\n", "\n\n"}[rng.IntN(4)]...), v, 10)
	}
	s, got := NewScanner(data), make([]int64, len(want))
	for run := range slices.Chunk(got, 7) {
		s.Ints(run)
	}
	if s.Err() != nil || s.More() || !slices.Equal(got, want) {
		t.Errorf("the integers differ: %v", s.Err())
	}
}

func TestScannerErrorsGiveTheLine(t *testing.T) {
	for data, want := range map[string]string{
		"1 2\n\n3x 4 5 6 7 8":          `line 3: expected an integer, found "3x"`,
		"1\n2.5 3 4 5 6 7 8":           `line 2: expected an integer, found "2.5"`,
		"1\n9223372036854775808 1 1 1": `line 2: expected an integer, found "9223372036854775808"`,
		"1\r\n2\r\n":                   "line 2: expected an integer, but the data ends",
	} {
		s := NewScanner([]byte(data))
		s.Ints(make([]int64, 4))
		s.Float()
		if s.Err() == nil || s.Err().Error() != want {
			t.Errorf("%q gives %v, want %s", data, s.Err(), want)
		}
	}
}

func FuzzNumber(f *testing.F) {
	for _, word := range []string{"-0.001234567890123456789e-3", "12345678", "9007199254740993"} {
		f.Add(word)
	}
	f.Fuzz(func(t *testing.T, word string) {
		agreesWithStrconv(t, word)
		want, err := strconv.ParseInt(word, 10, 64)
		if got, ok := ParseInt([]byte(word)); ok != (err == nil) || ok && got != want {
			t.Fatalf("%q gives %d, %t, want %d, %v", word, got, ok, want, err)
		}
		one, many := NewScanner([]byte(word)), NewScanner([]byte(word))
		got := make([]int64, 3)
		many.Ints(got)
		if want := []int64{one.Int(), one.Int(), one.Int()}; !slices.Equal(got, want) || one.Pos != many.Pos {
			t.Fatalf("%q gives %v together and %v one by one", word, got, want)
		}
	})
}
