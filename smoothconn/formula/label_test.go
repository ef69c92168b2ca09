package formula_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/dvb/dvb/smoothconn/formula"
)

func TestAComponentIsReadByItsLabel(t *testing.T) {
	var reads []string
	s := &formula.Scope{
		Fields: map[string]int{"C": 4, "u": 2}, Lists: map[string]bool{"C": true},
		Labels: map[string][]string{"C": {"OPEN", "SLIP", "PRESS", "SHEAR"}},
		Reads:  func(name string, whole, _ bool) { reads = append(reads, fmt.Sprint(name, " ", whole)) },
	}
	shape, _, err := s.ParseArray(`C * field("C")["press"]`)
	if got := fmt.Sprint(shape, reads, err); got != "[4] [C true C false] <nil>" {
		t.Errorf("got %s", got)
	}
	for text, want := range map[string]string{
		`C["PRES"]`: `did you mean "PRESS"`, `u["x"]`: "have no names", `C[0][1]`: `as ["OPEN"]`,
		`D["OPEN"]`: `unknown name "D"`, `(2*C)["OPEN"]`: "a whole number",
	} {
		if _, _, err := s.ParseArray(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %q", text, err, want)
		}
	}
}
