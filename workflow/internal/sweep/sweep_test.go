package sweep

import (
	"io"
	"math"
	"slices"
	"strings"
	"testing"
)

func TestValuesMeetTheirDecimals(t *testing.T) {
	for text, want := range map[string][]float64{
		"k=0:0.4:5":         {0, 0.1, 0.2, 0.3, 0.4},
		" k = 0.2:-0.1: 4 ": {0.2, 0.1, 0, -0.1},
		"k=-pi:pi:3":        {-math.Pi, 0, math.Pi},
	} {
		got, err := Parse([]string{text})
		if err != nil || got[0].Name != "k" || !slices.Equal(got[0].Values, want) {
			t.Errorf("%s gives %v, %v", text, got, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	for texts, want := range map[string]string{
		"k":                      "NAME=FROM:TO:COUNT",
		"2k=0:1:3":               "NAME=FROM:TO:COUNT",
		"k=0:x:3":                "not a real number",
		"k=i:1:3":                "not a real number",
		"k=0:1:0.1":              "whole number",
		"k=0:1:1":                "from 2 up",
		"k=1:1:3":                "must differ",
		"k=0:1:3 k=0:1:3":        "twice",
		"k=0:1:1000 m=0:1:10000": "limited",
	} {
		if _, err := Parse(strings.Fields(texts)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %q", texts, err, want)
		}
	}
}

func TestNamesStayTextAndGapsStayEmpty(t *testing.T) {
	table := Table{Parameters: []Parameter{{"k", []float64{1, 0}}}}
	table.Add(nil)
	table.Add([]Measure{{Column{Name: "=a,\n</text>", Panel: "</text>"}, 0.25}})
	var csv, svg strings.Builder
	if err := table.WriteCSV(&csv); err != nil || csv.String() != "k,\"'=a, </text>\"\n1,\n0,0.25\n" {
		t.Errorf("got %q, %v", csv.String(), err)
	}
	if err := table.WritePlot(&svg, "svg"); err != nil || !strings.Contains(svg.String(), "&lt;/text&gt;") {
		t.Errorf("the label is not escaped: %v", err)
	}
}

func FuzzParse(f *testing.F) {
	f.Add("k=-pi:2*pi:7")
	f.Add("m=1e308:-1e308:3")
	f.Fuzz(func(t *testing.T, text string) {
		parameters, err := Parse([]string{text})
		if err != nil {
			return
		}
		table := Table{Parameters: parameters}
		for _, value := range parameters[0].Values {
			if !(math.Abs(value) <= math.MaxFloat64) {
				t.Fatalf("%q has the value %g", text, value)
			}
		}
		table.Print(io.Discard)
	})
}
