package nastran

import (
	"math"
	"math/rand/v2"
	"regexp"
	"strconv"
	"testing"
)

func TestRealsHaveAPointAndFitTheirField(t *testing.T) {
	for x, want := range map[float64]string{
		0: "0.", 1: "1.", -250: "-250.", 0.5: ".5", 0.00125: ".00125", 1.5e-7: "1.5-7", 1e22: "1.+22", 12.25: "12.25",
		1.0 / 3: ".333333333333333", -2.0 / 3e10: "-6.6666666667-11", 0.99999999999999989: "1.",
	} {
		if got, _ := appendReal(nil, x); string(got) != want {
			t.Errorf("%v is written as %q, want %q", x, got, want)
		}
	}
	form := regexp.MustCompile(`^(-?\d*\.\d*)([+-]\d+)?$`)
	random := rand.New(rand.NewPCG(5, 6))
	for i := range 5000 {
		x := random.NormFloat64() * math.Pow10(random.IntN(40)-20)
		if i%2 == 0 {
			x = float64(float32(x))
		}
		field, exact := appendReal(nil, x)
		parts := form.FindStringSubmatch(string(field))
		if parts == nil || len(field) > large {
			t.Fatalf("%v is written as %q", x, field)
		}
		if parts[2] != "" {
			parts[1] += "e" + parts[2]
		}
		back, err := strconv.ParseFloat(parts[1], 64)
		if err != nil || exact != (back == x) || math.Abs(back-x) > 5e-11*math.Abs(x) {
			t.Fatalf("%v is written as %q, which is said to be exact: %v", x, field, exact)
		}
	}
}
