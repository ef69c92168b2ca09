package spell

import "strings"

// Match reports whether a name fits a pattern, in which * stands for any text and nothing else is special.
// It returns the text that each * stands for: the shortest, but for the last.
func Match(pattern, name string) (parts []string, ok bool) {
	pieces := strings.Split(pattern, "*")
	last := len(pieces) - 1
	if last == 0 {
		return nil, pattern == name
	}
	name, starts := strings.CutPrefix(name, pieces[0])
	name, ends := strings.CutSuffix(name, pieces[last])
	if !starts || !ends {
		return nil, false
	}
	for _, piece := range pieces[1:last] {
		var part string
		if part, name, ok = strings.Cut(name, piece); !ok {
			return nil, false
		}
		parts = append(parts, part)
	}
	return append(parts, name), true
}
