//go:build interop

package main

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/dvb/dvb/internal/testing/testenv"
)

// installed makes a virtual environment that sees NumPy, has pip install a requirement, and returns its Python.
func installed(t *testing.T, python, requirement string) string {
	folder := filepath.Join(t.TempDir(), "venv")
	testenv.Run(t, python, "-m", "venv", "--system-site-packages", "--without-pip", folder)
	python = filepath.Join(folder, "bin", "python")
	testenv.Run(t, python, "-m", "pip", "install", "--quiet", "--no-index", "--no-cache-dir", requirement)
	return python
}

// runPythonOfTheManual runs each page's Python blocks in an empty folder.
func runPythonOfTheManual(t *testing.T, python string) {
	blocks := regexp.MustCompile("(?ms)^```python\n(import dvb\n.*?)^```")
	ran := 0
	for _, text := range pages(t) {
		t.Chdir(t.TempDir())
		for _, block := range blocks.FindAllStringSubmatch(text, -1) {
			testenv.Run(t, python, "-c", block[1])
			ran++
		}
	}
	if ran == 0 {
		t.Error("the manual has no Python")
	}
}

func TestInteropPythonWheel(t *testing.T) {
	folder := filepath.Join(testenv.Root(t), "workflow", "python")
	wheel := strings.TrimSpace(testenv.Python(t, filepath.Join(folder, "build_wheel.py"), t.TempDir()))
	python := installed(t, filepath.Join(testenv.PeerRoot("pyvista"), "bin", "python"), wheel)
	t.Run("manual", func(t *testing.T) { runPythonOfTheManual(t, python) })

	const box = `Point(1) = {0, 0, 0}; Extrude{1, 0, 0}{Point{1}; Layers{2};} Extrude{0, 1, 0}{Curve{1}; %s}
		solid[] = Extrude{0, 0, 1}{Surface{5}; %s}; Physical Volume("solid") = {solid[1]};
		Physical Surface("lid") = {solid[0]}; Mesh.ElementOrder = 2;`
	const swept = "Layers{2}; Recombine;"
	args := []string{filepath.Join(folder, "testdata", "client.py")}
	for _, how := range [][2]string{{"", ""}, {swept, swept}} {
		args = append(args, testenv.Gmsh(t, fmt.Sprintf(box, how[0], how[1]), "-3"))
	}
	t.Chdir(t.TempDir())
	testenv.Run(t, python, args...)
}

func TestInteropPythonFromGit(t *testing.T) {
	runPythonOfTheManual(t, installed(t, "/usr/bin/python3", "git+file://"+testenv.Root(t)))
}

func TestInteropParaViewPlugin(t *testing.T) {
	script := filepath.Join(testenv.Root(t), "cmd", "dvb-convert", "testdata", "through_plugin.py")
	faults, archives := testenv.Fixture(t, "faults"), testenv.Fixture(t, "archive")
	t.Chdir(t.TempDir())
	testenv.Run(t, "dvb-convert", "paraview-plugin", "dvb.py")
	testenv.Run(t, "xvfb-run", "-a", "-s", "-screen 0 1280x1024x24 -noreset", "pvbatch", script, faults, archives)
}
