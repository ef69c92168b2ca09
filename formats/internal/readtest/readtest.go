// Package readtest holds the checks that every reader of a mesh format must pass.
package readtest

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/testing/testenv"
)

// A Reader is the Read function of a format.
type Reader func(context.Context, []byte) (*mesh.Mesh, error)

// Describe shows all that a mesh holds but its format and notes, one part a line.
func Describe(m *mesh.Mesh) string {
	var b strings.Builder
	fmt.Fprintln(&b, "points", m.Points)
	for c, t := range m.Types {
		fmt.Fprintln(&b, t, m.Cell(c))
	}
	if m.PointIDs != nil {
		fmt.Fprintln(&b, "ids", m.PointIDs, m.CellIDs, "entities", m.Entities)
	}
	for _, g := range m.Groups {
		fmt.Fprintf(&b, "group %q %d %d %v\n", g.Name, g.Dimension, g.Tag, g.Cells)
	}
	for i, fields := range [][]mesh.Field{m.PointFields, m.CellFields, m.CornerFields} {
		for _, f := range fields {
			values := fmt.Sprint(f.Values)
			if f.Ints != nil {
				values = fmt.Sprint("ints ", f.Ints)
			}
			fmt.Fprintf(&b, "%s field %q %d %s\n", [...]string{"point", "cell", "corner"}[i],
				f.Name, f.Components, values)
		}
	}
	return b.String()
}

// Gives checks that data is read as a valid mesh with the description want, and returns it.
func (read Reader) Gives(t *testing.T, data, want string) *mesh.Mesh {
	t.Helper()
	m, err := read(t.Context(), []byte(data))
	if err == nil {
		err = m.Validate()
	}
	if err != nil {
		t.Fatalf("%v in %.300q", err, data)
	}
	if got := Describe(m); strings.TrimSpace(got) != strings.TrimSpace(want) {
		t.Fatalf("%.300q gives\n%.2000s\nwant\n%.2000s", data, got, want)
	}
	return m
}

// GivesAsSaved is [Reader.Gives] for a text, in each way that editors and other systems save it.
func (read Reader) GivesAsSaved(t *testing.T, text, want string) {
	t.Helper()
	crlf := strings.ReplaceAll(text, "\n", "\r\n")
	for _, saved := range []string{
		text, crlf, "\uFEFF" + crlf, strings.TrimSpace(text),
		strings.ReplaceAll(text, "\n", "\r"),
		strings.ReplaceAll("\n"+text, "\n", " \t\n\n  "),
		testenv.Must(charmap.Windows1252.NewEncoder().String(text)),
		testenv.Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(crlf)),
		testenv.Must(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(text)),
	} {
		read.Gives(t, saved, want)
	}
}

// Refuses checks that each change of data, written "old|new", gives an error with the text that it maps to.
func (read Reader) Refuses(t *testing.T, data string, changes map[string]string) {
	t.Helper()
	for change, want := range changes {
		from, to, _ := strings.Cut(change, "|")
		if !strings.Contains(data, from) {
			t.Fatalf("the sample has no %q", from)
		}
		_, err := read(t.Context(), []byte(strings.Replace(data, from, to, 1)))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", change, err, want)
		}
	}
}

// Truncated cuts data at every byte. The result must be an error, the whole mesh, or
// a valid one where complete says that what is left is a file in its own right.
func (read Reader) Truncated(t *testing.T, data string, complete func(left string, m *mesh.Mesh) bool) {
	t.Helper()
	whole := Describe(testenv.Must(read(t.Context(), []byte(data))))
	for n := range len(data) {
		m, err := read(t.Context(), []byte(data[:n]))
		if err == nil && (m.Validate() != nil || Describe(m) != whole && (complete == nil || !complete(data[:n], m))) {
			t.Fatalf("cut after %q, the file gives\n%s", data[max(n-40, 0):n], Describe(m))
		}
	}
}

// Stops checks that reading data gives up once the context has ended.
func (read Reader) Stops(t *testing.T, data string) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := read(ctx, []byte(data)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the context's error", err)
	}
}

// Fuzz checks that any input gives an error or a valid mesh, and is left unchanged.
func (read Reader) Fuzz(f *testing.F, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, input string) {
		data := []byte(input)
		if m, err := read(t.Context(), data); err == nil {
			if err := m.Validate(); err != nil {
				t.Fatal(err)
			}
		}
		if string(data) != input {
			t.Fatal("the input was changed")
		}
	})
}

// Folder writes files, given by their paths with slashes, into a new folder, and returns that.
func Folder(t testing.TB, files map[string]string) string {
	t.Helper()
	dir := t.TempDir()
	for name, content := range files {
		path := filepath.Join(dir, filepath.FromSlash(name))
		testenv.Must(0, os.MkdirAll(filepath.Dir(path), 0o777))
		testenv.Must(0, os.WriteFile(path, []byte(content), 0o666))
	}
	return dir
}

// Members returns the cells of the groups that have a name.
func Members(m *mesh.Mesh, name string) (cells []int32) {
	for _, g := range m.Groups {
		if g.Name == name {
			cells = append(cells, g.Cells...)
		}
	}
	return cells
}

// Field returns the point, cell or corner field that has a name, and fails the test if there is none.
func Field(t testing.TB, m *mesh.Mesh, name string) *mesh.Field {
	t.Helper()
	for _, f := range slices.Concat(m.PointFields, m.CellFields, m.CornerFields) {
		if f.Name == name {
			return &f
		}
	}
	t.Fatalf("there is no field %q; the notes are %q", name, m.Notes)
	return nil
}

// Near fails the test unless each number is within a tolerance of the one that is wanted.
func Near(t testing.TB, what string, got, want []float64, tolerance float64) {
	t.Helper()
	isNear := func(a, b float64) bool { return math.Abs(a-b) <= tolerance || math.IsNaN(a) && math.IsNaN(b) }
	if !slices.EqualFunc(got, want, isNear) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

// Notes fails the test unless some note of m has each of the texts.
func Notes(t testing.TB, m *mesh.Mesh, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if !strings.Contains(strings.Join(m.Notes, "\n"), text) {
			t.Errorf("no note has %q: %q", text, m.Notes)
		}
	}
}
