package casefile_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/dvb/dvb/internal/expr/smooth"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/testing/testenv"
	"github.com/dvb/dvb/smoothconn"
	"github.com/dvb/dvb/workflow/internal/casefile"
)

func bind(text string, flags ...string) (*casefile.Case, error) {
	f, err := casefile.Parse("case.toml", []byte(text))
	for i := 0; i < len(flags) && err == nil; i++ {
		err = f.SetConnection(flags[i])
	}
	if err != nil {
		return nil, err
	}
	return f.Bind(nil)
}

// at lists a form's coefficients at (1, 2, 3), by the bit mask of their axes.
func at(f *smooth.Form) string {
	var out strings.Builder
	for mask, term := range f.Terms {
		for _, z := range term {
			v := symbolic.Eval(func(v symbolic.Variable) float64 { return float64(v.Index + 1) }, z.Re, z.Im)
			fmt.Fprintf(&out, "%d:%g ", mask, complex(v[0]+0, v[1]+0))
		}
	}
	return strings.TrimSpace(strings.ReplaceAll(out.String(), "+0i", ""))
}

const sample = `# Größe
[define]
b = "2*a"
a = 0.25
[forms."é"]
dydx = [1, "b*z"]
dzdx = ["x", -2.5e-7]
[forms.w]
value = "1/2"
[results]
z = "d(w)"
a = "2*z"
`

func TestSampleAsEditorsSaveIt(t *testing.T) {
	for name, text := range map[string]string{
		"clean": sample, "CRLF": strings.ReplaceAll(sample, "\n", "\r\n"), "byte-order mark": "\ufeff" + sample,
		"UTF-16":  testenv.Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(sample)),
		"Latin-1": testenv.Must(charmap.ISO8859_1.NewEncoder().String(sample)),
	} {
		c, err := bind(text)
		if err != nil {
			t.Fatal(name, err)
		}
		got := fmt.Sprintln(
			c.Forms[0].Name,
			at(smooth.Open(c.Forms[0].Form)),
			c.Forms[1].Kind(),
			c.Connection.Size(),
			c.Complex,
			c.Results,
		)
		want := "é 3:(-1) 3:(-1.5) 5:(-1) 5:(2.5e-07) scalar 2 false " +
			"[{z d(w) case.toml:11: results.z} {a 2*z case.toml:12: results.a}]\n"
		if got != want {
			t.Errorf("%s:\ngot  %swant %s", name, got, want)
		}
	}
}

func TestErrorsHaveTheirLine(t *testing.T) {
	const potential = "[connection]\nkind = 'potential'\n"
	for _, c := range []struct{ text, want string }{
		{"\n[connectoin]", `case.toml:2: unknown key "connectoin"; did you mean "connection"?`},
		{"[connection]\nknid = 'sphere'", `case.toml:2: unknown key "knid"; did you mean "kind"?`},
		{"[connection]\n\nkind = 'spere'", `case.toml:3: unknown kind of connection "spere"; did you mean "sphere"?`},
		{"connection = 'sphere'", "case.toml:1: connection: expected a table"},
		{"[connection]\nkind = 'monopole'", "case.toml:1: connection: monopole needs the parameter charge"},
		{"connection = {kind = 'monopole', charge = 0.5}", "case.toml:1: connection.charge: 0.5 is not a whole number"},
		{
			"[connection]\nkind = 'trivial'\nrank = 65",
			"case.toml:3: connection.rank: the connection has rank 65, past the limit of 64",
		},
		{
			"[connection]\nkind = 'aharonov-bohm'\nflux = 'x'",
			"case.toml:3: connection.flux: \"x\" is not a finite real constant",
		},
		{
			potential + "dx = [[1, 2],\n  [3, 'sinn(x)']]",
			`case.toml:4: connection.dx[1][1]: in "sinn(x)": unknown function "sinn"; did you mean "sin`,
		},
		{potential + "dx = [[1, 2], [3]]", "case.toml:3: connection.dx[1]: a matrix is square"},
		{potential + "dx = 1\ndy = [[1, 2], [3, 4]]", "case.toml:4: connection.dy: dy of the connection has 4 entries"},
		{
			potential + "dx = 1\n[forms.s]\nvalue = [1, 2]",
			"case.toml:4: forms.s: the form has 2 components, but this potential connection needs 1",
		},
		{"[forms.a]\ndx = 1\ndxdy = 2", "case.toml:3: forms.a.dxdy: form a mixes degrees"},
		{"[forms.a]\ndxdy = 1\ndydx = 2", "case.toml:3: forms.a.dydx: form a gives the axes of dydx twice"},
		{"[forms.a]\ndx = 1\ndy = [2]", "case.toml:3: forms.a.dy: this term is vector-valued, but dx is scalar-valued"},
		{"[forms.a]\nvalu = 1", `case.toml:2: forms.a.valu: unknown key "valu"; did you mean "value"?`},
		{"[forms.a]\nvalue = nan", "case.toml:2: forms.a.value: NaN is not a finite number"},
		{"[forms.a]\nvalue = x", "case.toml:2:9: not valid TOML"},
		{"[forms.a]\nvalue = 1\nvalue = 2", "case.toml:3:"},
		{
			"[define]\nunused = 1\nk = 'unsued'",
			`case.toml:3: define.k: in "unsued": unknown name "unsued"; did you mean "unused"?`,
		},
		{
			"[define]\nk = 1\nmap = ['x', 'y', 'k']",
			"case.toml:3: define.map: in TOML a key belongs to the table above it",
		},
		{"map = ['x', 'y']", "case.toml:1: map: expected a list of three real formulas"},
		{"a = " + strings.Repeat("[", 1e6), "case.toml"},
	} {
		if _, err := bind(c.text); err == nil || !strings.HasPrefix(err.Error(), c.want) {
			t.Errorf("%.60q:\ngot  %.200v\nwant %s", c.text, err, c.want)
		}
	}
}

func TestConnectionFlag(t *testing.T) {
	magnetic := smooth.Open(smoothconn.Magnetic([3]float64{0, 0, 14}))
	for flag, want := range map[string]string{
		"potential:dx=i*atan2(0, x)+y,dz=2":            "1:(2) 4:(2)",
		`potential:dy=[["0", "-k"], [k, 'max(x, z)']]`: "2:(0) 2:(-7) 2:(7) 2:(3)",
		"magnetic:b=[0, 0, 2*k]":                       at(magnetic.Potential),
	} {
		c, err := bind("[define]\nk = 7\n[connection]\nkind = 'sphere'", flag)
		if err != nil {
			t.Fatal(err)
		}
		if got := at(smooth.Open(c.Connection).Potential); got != want {
			t.Errorf("%s: got %s, want %s", flag, got, want)
		}
	}
	if c, err := bind("", "trivial:rank=3,complex"); err != nil || !c.Complex || c.Connection.Size() != 3 {
		t.Errorf("got %+v, %v", c, err)
	}
}

func FuzzCase(f *testing.F) {
	f.Add(sample, "metric:g=[[1+x^2,0],[0,1]]")
	for _, name := range []string{"so3", "su2", "gl2"} {
		f.Add(string(testenv.Must(os.ReadFile(testenv.Fixture(f, "reference/"+name+".toml")))), "monopole:charge=2")
	}
	f.Fuzz(func(t *testing.T, text, flag string) {
		if _, err := bind(text); err != nil && !strings.HasPrefix(err.Error(), "case.toml") {
			t.Errorf("the error does not name the file: %v", err)
		}
		if _, err := bind("", flag); err != nil && !strings.HasPrefix(err.Error(), "--connection") {
			t.Errorf("the error does not name the flag: %v", err)
		}
	})
}

func TestPastedCharacters(t *testing.T) {
	f, err := casefile.Parse("case.toml", []byte("[define]\nk\u00a0=\u202f2\n[fields]\nv = [\"k\", 1]"))
	if err != nil {
		t.Fatal(err)
	}
	if got := testenv.Must(f.Bind(nil)).Fields[0].Shape; len(got) != 1 || got[0] != 2 {
		t.Errorf("the field has the shape %v", got)
	}
	for text, want := range map[string]string{"k = “x”": "“", "µ = 1": "µ", "k = 1 − 2": "−"} {
		if _, err := casefile.Parse("case.toml", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, which does not show %s", text, err, want)
		}
	}
}
