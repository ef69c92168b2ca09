package testenv_test

import (
	"strings"
	"testing"

	"github.com/dvb/dvb/internal/testenv"
)

func TestImportsNeverPointForward(t *testing.T) {
	const module = "github.com/dvb/dvb/"
	stage := func(path string) (int, string) {
		top, _, _ := strings.Cut(strings.TrimPrefix(path, module), "/")
		return map[string]int{"formats": 1, "smoothconn": 1, "discretize": 2, "operators": 3, "exporters": 4, "cmd": 5}[top], top
	}
	checked := 0
	for line := range strings.Lines(testenv.Run(t, "go", "list", "-f", `{{.ImportPath}} {{join .Deps " "}}`, module+"...")) {
		paths := strings.Fields(line)
		from, own := stage(paths[0])
		for _, path := range paths[1:] {
			if to, other := stage(path); from > 0 && to > 0 && other != own {
				if checked++; to >= from {
					t.Errorf("%s depends on %s", paths[0], path)
				}
			}
		}
	}
	if checked == 0 {
		t.Error("no import was seen")
	}
}
