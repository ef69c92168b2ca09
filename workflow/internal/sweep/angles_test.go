package sweep

import (
	"math"
	"slices"
	"testing"
)

func TestAnglesAreNotJoinedAcrossTheCut(t *testing.T) {
	table := Table{Parameters: []Parameter{{Name: "k", Values: []float64{0, 1, 2, 3}}}}
	low, high := Column{Name: "low", Panel: "angle", Circle: "loop"},
		Column{Name: "high", Panel: "angle", Circle: "loop"}
	for _, angles := range [][2]float64{{-2.9, 2.3}, {-3.1, 2.5}, {2.6, 3}, {2.8, 2.8}} {
		table.Add([]Measure{{low, angles[0]}, {high, angles[1]}})
	}
	for _, curve := range table.curves()[0].Curves {
		if len(curve.Y) != 5 || slices.IndexFunc(curve.Y, math.IsNaN) != 2 {
			t.Errorf("%s is drawn through %v", curve.Label, curve.Y)
		}
	}
}
