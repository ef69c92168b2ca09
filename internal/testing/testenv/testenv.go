// Package testenv gives tests their fixtures and the outside programs they compare against.
package testenv

import (
	"bytes"
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Root returns the folder that holds go.mod.
func Root(t testing.TB) string {
	t.Helper()
	dir, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
	}
	t.Fatal("no go.mod above the working folder")
	return ""
}

// Fixture returns the path of a file under fixtures/.
func Fixture(t testing.TB, name string) string {
	t.Helper()
	return filepath.Join(Root(t), "fixtures", filepath.FromSlash(name))
}

// WriteFile writes content to a file in a new temporary folder and returns its path.
func WriteFile(t testing.TB, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

// Run runs a program and returns its standard output. A missing program fails the test.
func Run(t testing.TB, program string, args ...string) string {
	t.Helper()
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if err := cmd.Run(); err != nil {
		t.Fatalf("%s %q: %v\n%s%s", program, args, err, &stdout, &stderr)
	}
	return stdout.String()
}

// Python runs Debian's interpreter, which sees the packages that `make interop`
// installs: gmsh, paraview, meshio, h5py, scipy and dolfinx.
func Python(t testing.TB, args ...string) string {
	t.Helper()
	return Run(t, "/usr/bin/python3", args...)
}

// PeerRoot returns the folder of a current peer that `make interop` installs from
// conda-forge: "vtk", "dolfinx", "medcoupling" or "pyvista".
func PeerRoot(name string) string {
	home, _ := os.UserHomeDir()
	return filepath.Join(cmp.Or(os.Getenv("DVB_PEERS"), filepath.Join(home, ".cache", "dvb", "peers")), name)
}

// Peer runs the Python interpreter of a current peer, with that peer's programs on its path.
func Peer(t testing.TB, name string, args ...string) string {
	t.Helper()
	bin := filepath.Join(PeerRoot(name), "bin")
	path := "PATH=" + bin + string(os.PathListSeparator) + os.Getenv("PATH")
	return Run(t, "env", append([]string{path, filepath.Join(bin, "python")}, args...)...)
}

// Gmsh meshes the geometry script geo with real Gmsh and returns the path of the .msh file.
func Gmsh(t testing.TB, geo string, flags ...string) string {
	t.Helper()
	script := WriteFile(t, "mesh.geo", geo+"\n")
	out := filepath.Join(filepath.Dir(script), "mesh.msh")
	Run(t, "gmsh", append([]string{script, "-v", "2", "-o", out}, flags...)...)
	return out
}

// Must returns v, and panics if err is not nil.
func Must[V any](v V, err error) V {
	if err != nil {
		panic(err)
	}
	return v
}
