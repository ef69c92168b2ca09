// Package spell suggests the valid name nearest to a mistyped one.
package spell

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// An UnknownError tells of a name that is not among the valid ones.
type UnknownError struct {
	What, Name string
	advice     string
}

func (e *UnknownError) Error() string {
	return fmt.Sprintf("unknown %s %q; %s", e.What, e.Name, e.advice)
}

// Unknown returns an *[UnknownError] such as `unknown key "dq"; did you mean "dx"?`.
// When no name is near, it lists the valid ones as well.
func Unknown(what, name string, valid []string) error {
	return &UnknownError{what, name, advice(name, valid)}
}

func advice(name string, valid []string) string {
	if len(valid) == 0 {
		return "there are none"
	}
	valid = slices.Sorted(slices.Values(valid))
	short := name[:min(len(name), 100)]
	nearest := slices.MinFunc(valid, func(a, b string) int {
		return cmp.Or(distance(short, a)-distance(short, b), commonPrefix(short, b)-commonPrefix(short, a))
	})
	if distance(short, nearest) <= max(1, len(short)/3) || len(valid) > 12 {
		return fmt.Sprintf("did you mean %q?", nearest)
	}
	return fmt.Sprintf("the nearest is %q, of: %s", nearest, strings.Join(valid, ", "))
}

func commonPrefix(a, b string) (n int) {
	for n < min(len(a), len(b)) && a[n] == b[n] {
		n++
	}
	return n
}

// distance counts the insertions, deletions, changes and swaps that turn a into b, ignoring case.
func distance(a, b string) int {
	s, t := []rune(strings.ToLower(a)), []rune(strings.ToLower(b))
	d := make([][]int, len(s)+1)
	for i := range d {
		d[i] = make([]int, len(t)+1)
		for j := range d[i] {
			if i == 0 || j == 0 {
				d[i][j] = i + j
				continue
			}
			d[i][j] = 1 + min(d[i-1][j], d[i][j-1], d[i-1][j-1])
			if s[i-1] == t[j-1] {
				d[i][j] = d[i-1][j-1]
			} else if i > 1 && j > 1 && s[i-1] == t[j-2] && s[i-2] == t[j-1] {
				d[i][j] = min(d[i][j], 1+d[i-2][j-2])
			}
		}
	}
	return d[len(s)][len(t)]
}
