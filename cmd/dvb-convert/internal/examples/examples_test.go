package examples

import (
	"slices"
	"testing"

	"github.com/dvb/dvb/formats"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
)

// The script tests of dvb-convert run the examples. Here the program is a stand-in that is wrong.
func TestAWrongAnswerIsNoticed(t *testing.T) {
	for _, out := range []string{`{"dimensions": [1, 1, 0]}`, `{}`} {
		r, err := testenv.Must(Find("klein")).Run(func([]string) ([]byte, error) { return []byte(out), nil })
		if err != nil || r.OK || r.Answers[1].OK() {
			t.Errorf("%s: got %+v, %v", out, r, err)
		}
	}
}

func TestTheKleinBottleIsTheStockShape(t *testing.T) {
	got, want := testenv.Must(formats.Read("files/klein.msh")), shapes.Klein(48, 25)
	if !slices.Equal(got.Nodes, want.Nodes) || linalg.Distance(got.Points, want.Points) > 1e-4 {
		t.Error("klein.msh is not shapes.Klein(48, 25) to six decimals")
	}
}
