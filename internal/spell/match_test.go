package spell

import (
	"fmt"
	"testing"
)

func TestMatch(t *testing.T) {
	for _, c := range [][3]string{
		{"T", "T", "[] true"}, {"T", "Temp", "[] false"}, {"T*", "T", `[""] true`}, {"a*a", "a", "[] false"},
		{"*_*", "u_x_y", `["u" "x_y"] true`}, {"u[0]?", "u[0]?", "[] true"}, {"*", "a/b", `["a/b"] true`},
	} {
		parts, ok := Match(c[0], c[1])
		if got := fmt.Sprintf("%q %v", parts, ok); got != c[2] {
			t.Errorf("%q on %q gives %s, want %s", c[0], c[1], got, c[2])
		}
	}
}
