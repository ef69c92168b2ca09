package testenv_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/dvb/dvb/internal/testing/testenv"
)

const module = "github.com/dvb/dvb/"

// layers gives the height of each top folder. A package imports only its own folder and lower ones.
var layers = map[string]int{
	"internal": 0, "formats": 1, "smoothconn": 1, "discretize": 2,
	"operators": 3, "exporters": 4, "workflow": 5, "cmd": 6,
}

// servesTests reports whether a package is for tests and benchmarks, and so may import any layer.
func servesTests(path string) bool {
	return strings.HasPrefix(path, "internal/testing/") || strings.HasPrefix(path, "internal/tools/") ||
		strings.HasSuffix(path, "test") || path == "workflow/internal/kernels"
}

func mayImport(from, to string) bool {
	own, _, _ := strings.Cut(from, "/")
	other, _, _ := strings.Cut(to, "/")
	switch {
	case servesTests(to):
		return servesTests(from)
	case strings.HasPrefix(from, "internal/testing/"), strings.HasPrefix(from, "internal/tools/"):
		return true
	case own == "internal" && strings.HasPrefix(to, "formats/mesh"):
		return true
	}
	return own == other || layers[other] < layers[own]
}

func TestImportsOnlyPointDown(t *testing.T) {
	checked := 0
	listing := testenv.Run(t, "go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, module+"...")
	for line := range strings.Lines(listing) {
		paths := strings.Fields(line)
		from := strings.TrimPrefix(paths[0], module)
		top, _, _ := strings.Cut(from, "/")
		if _, ok := layers[top]; !ok {
			t.Errorf("%s lies in no layer", from)
		}
		for _, path := range paths[1:] {
			to, ok := strings.CutPrefix(path, module)
			if !ok {
				continue
			}
			checked++
			if !mayImport(from, to) {
				t.Errorf("%s imports %s", from, to)
			}
		}
	}
	if checked == 0 {
		t.Error("no import was seen")
	}
}

func TestTheGroundFloorStaysSmall(t *testing.T) {
	folders := testenv.Must(os.ReadDir(filepath.Join(testenv.Root(t), "internal")))
	if len(folders) > 12 {
		t.Errorf("internal/ has %d folders, and twelve is the limit", len(folders))
	}
}
