package pos

import (
	"context"
	"encoding/binary"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats/internal/readtest"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/testenv"
)

// last reads the last step.
var last = readtest.Reader(func(ctx context.Context, data []byte) (*mesh.Mesh, error) {
	s, err := Read(ctx, data)
	if err != nil {
		return nil, err
	}
	return s.Step(s.Len() - 1)
})

// The second view lists the first triangle from another corner.
const square = `// two triangles
View "température" {
ST(0,0,0, 1,0,0, 0,1,0){1,2,3, 4,5,6};
ST(1,0,0, 1,1,0, 0,1,0){7,8,9, 10,11,12};
T2(1e5,30,66048){"a; b}"};
TIME{0.5,2};
};
View "b" { VT(0,1,0, 0,0,0, 1,0,0){1,0,0, 2,0,0, 3,0,0}; };
`

const lastOfSquare = `points [0 0 0 1 0 0 0 1 0 1 1 0]
triangle [0 1 2]
triangle [1 3 2]
corner field "température" 1 [4 5 6 10 11 12]
corner field "b" 3 [2 0 0 3 0 0 1 0 0 NaN NaN NaN NaN NaN NaN NaN NaN NaN]`

func TestParsedViews(t *testing.T) {
	last.GivesAsSaved(t, square, lastOfSquare)
	if times := testenv.Must(Read(t.Context(), []byte(square))).Times; !slices.Equal(times, []float64{0.5, 2}) {
		t.Errorf("the times are %v", times)
	}
	m := last.Gives(t, "If(1)\nSystemCall \"touch x;\";\nEndIf\n"+square+"View[0].Visible = 0;", lastOfSquare)
	readtest.Notes(t, m, "from line 1 on; they are not run", "the texts of view")
	last.Stops(t, square)
	last.Truncated(t, square, func(left string, _ *mesh.Mesh) bool { return strings.Contains(left, "2};\n}") })
	last.Refuses(t, square, map[string]string{
		"1,1,0|1,Pi,0":                "line 4: \"Pi\" is not a number, and expressions are not evaluated",
		", 10,11,12|":                 "line 4: ST has 9 coordinates and 3 values, not 9 and 6",
		"ST(1|XT(1":                   "line 4: expected an element",
		"TIME|INTERPOLATION_SCHEME":   "an interpolation scheme of its own",
		"TIME{0.5,2}|TIME{0.5,1e999}": "not a number",
	})
}

func TestViewsOfOneNameAreSteps(t *testing.T) {
	s := testenv.Must(Read(t.Context(), []byte(`View "e" { SP(0,0,0){5}; TIME{3}; };
		View "e" { SP(0,0,0){4}; TIME{1}; };
		View "e" { SL2(0,0,0, 2,0,0, 1,1,0){1,2,3}; TIME{3}; };`)))
	m := testenv.Must(s.Step(1))
	if !slices.Equal(s.Times, []float64{1, 3}) || !slices.Equal(m.CornerFields[0].Values, []float64{5, 1, 2, 3}) {
		t.Errorf("got the times %v and\n%s", s.Times, readtest.Describe(m))
	}
}

const legacyHead = "$PostFormat /* 1.2 */\n1.2 0 8\n$EndPostFormat\n$View\na^b 2\n0 0 0 1 0 0 " +
	"0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0\n0 0 0 0\n"

func TestLegacyViews(t *testing.T) {
	const want = "points [1 3 5 2 4 6]\nline [0 1]\ncorner field \"a b\" 1 [9 10]"
	last.Gives(t, legacyHead+"0 1\n1 2 3 4 5 6 7 8 9 10\n$EndView\n", want)
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		data := testenv.Must(binary.Append([]byte(strings.Replace(legacyHead, "2 0 8", "2 1 8", 1)), order, int32(1)))
		data = testenv.Must(binary.Append(data, order, []float64{0, 1, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10}))
		last.Gives(t, string(data)+"\n$EndView\n", want)
		last.Truncated(t, string(data)+"\n$EndView\n", nil)
	}
}

func FuzzRead(f *testing.F) { last.Fuzz(f, square, legacyHead+"0 1 1 2 3 4 5 6 7 8 9 10 $EndView") }
