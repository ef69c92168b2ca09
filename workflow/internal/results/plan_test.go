package results_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/smoothconn/formula"
	"github.com/dvb/dvb/workflow/internal/results"
)

// spelling is the algebra that writes out what it is asked to do.
type spelling struct{ steps *int }

func (s spelling) say(format string, args ...any) (string, error) {
	*s.steps++
	return strings.ReplaceAll(fmt.Sprintf(format, args...), "+0i", ""), nil
}
func (s spelling) Named(name string) (string, error) { return s.say("%s", name) }
func (s spelling) Apply(_ *results.Operator, args ...string) (string, error) {
	if len(args) == 1 {
		return s.say("d%s", args[0])
	}
	return s.say("[%s⌣%s]", args[0], args[1])
}
func (s spelling) Scale(c complex128, a string) (string, error) { return s.say("%g%s", c, a) }
func (s spelling) AddScaled(a string, c complex128, b string) (string, error) {
	return s.say("[%s+%g%s]", a, c, b)
}

func parse(text string) (results.Result, error) {
	given := map[string]results.Type{
		"s":     {Kind: bundle.VectorKind},
		"alpha": {Kind: bundle.VectorKind, Degree: 1},
		"w":     {Degree: 1},
	}
	definitions := []results.Definition{
		{Name: "r", Text: text, Where: "here"},
		{Name: "ds", Text: "d(s)"},
		{Name: "loop", Text: "d(r)"},
	}
	return results.NewPlan(
		given,
		definitions,
		&formula.Scope{Define: map[string]string{"k": "4"}},
	).Result(
		definitions[0],
	)
}

func TestExpressions(t *testing.T) {
	for text, want := range map[string]string{
		"d(ds) - cup(F, s)":    "[dds+(-1)[F⌣s]] vector 2-cochain 6",
		"ds + d(s)":            "[ds+(1)ds] vector 1-cochain 3",
		"(1 - k)^2*alpha/2":    "(0.5)(9)alpha vector 1-cochain 3",
		"-(-2)^2*w":            "(-4)w scalar 1-cochain 2",
		"w*(1 - (2 - 5e-1/k))": "(-0.875)w scalar 1-cochain 2",
		"2*i*cup(w, A)":        "(0+2i)[w⌣A] hom 2-cochain 4",
		"cup(logF, w)":         "[logF⌣w] hom 3-cochain 3",
	} {
		r, err := parse(text)
		if err != nil {
			t.Fatal(err)
		}
		steps := 0
		value, _ := results.Evaluator(spelling{&steps})(r.Expr)
		if got := fmt.Sprint(value, " ", r.Type, " ", steps); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestErrors(t *testing.T) {
	for text, want := range map[string]string{
		"s + alpha": "vector 0-cochain and a vector 1-cochain",
		"alpha + w": "and a scalar", "cup(s, alpha)": "only a scalar can follow",
		"d(alhpa)": `did you mean "alpha"`, "alhpa*2": `did you mean "alpha"`,
		"2*alhpa": `did you mean "alpha"`, "cap(s, w)": `did you mean "cup"`,
		"s*w": "cup(a, b)", "x*s": "not a finite constant",
		"s/0": "not a finite constant", "1": "not a cochain", "d(s, w)": "d takes one",
		"loop": "depends on itself",
	} {
		if _, err := parse(
			text,
		); err == nil || !strings.Contains(err.Error(), want) ||
			!strings.HasPrefix(err.Error(), "here: ") {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func TestSchemes(t *testing.T) {
	for text, want := range map[string]string{
		"d(ds)": "fine alternated coarse", "d(cup(s, w))": "fine alternated",
		"F": "fine alternated", "d(F)": "fine", "cup(F, s)": "fine", "cup(w, A)": "fine",
	} {
		r, _ := parse(text)
		var admitted []string
		for _, scheme := range results.Schemes {
			if scheme.Admits(r.Expr) == nil {
				admitted = append(admitted, string(scheme))
			}
		}
		if got := strings.Join(admitted, " "); got != want {
			t.Errorf("%s has a meaning in %q, want %q", text, got, want)
		}
	}
}

func FuzzResult(f *testing.F) {
	f.Add("d(ds) - 2*k*cup(F, s)/3")
	f.Fuzz(func(t *testing.T, text string) {
		if r, err := parse(text); (err == nil) != (r.Expr != nil) {
			t.Errorf("%q gives %v and %v", text, r.Expr, err)
		}
	})
}
