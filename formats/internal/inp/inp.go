// Package inp reads the mesh in an input file of Abaqus or CalculiX.
//
// The file is cut into cards, which are a keyword line with its data lines. The cards are sorted into scopes: the
// parts, the instances and the top level. Each instance is then placed in the mesh, and its sets become groups.
// A surface becomes a group of facet cells, which come after the elements.
package inp

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/limits"
)

// Detect reports whether a text opens as an input file does.
func Detect(head []byte) bool {
	opens, seen := bytes.HasPrefix(head, []byte("**")), false
	for line := range bytes.Lines(head) {
		line = bytes.TrimSpace(line)
		if len(line) == 0 || isComment(line) {
			continue
		}
		keyword := ""
		if len(line) > 1 && line[0] == '*' && isLetter(bytes.TrimSpace(line[1:])[0]) {
			name, _, _ := bytes.Cut(line[1:], []byte{','})
			keyword = key(string(name))
		}
		switch {
		case strings.HasPrefix(keyword, "KEYWORD"), strings.Contains(keyword, "_"):
			return false // LS-DYNA's files look alike.
		case keyword == "NODE", keyword == "HEADING":
			return true
		case !seen:
			opens, seen = keyword != "", true
		}
	}
	return opens
}

// Open reads the file f, with those that it includes.
func Open(ctx context.Context, f *source.File) (*mesh.Series, error) {
	var m *mesh.Mesh
	err := f.View(ctx, func(data []byte) (err error) {
		m, err = read(ctx, f, data)
		return err
	})
	return mesh.Still(m), err
}

// A reader holds what is known of the whole model.
type reader struct {
	ctx context.Context
	m   *mesh.Mesh
	// size is the bytes of all files, and made counts what instances and sets have been expanded to.
	size, made int64
	// fromGmsh tells that Gmsh wrote the file, whose element types stand only for shapes.
	fromGmsh bool

	top       *scope
	parts     []*scope
	instances []*instance
	// unread gathers what the notes will name.
	unread lists
}

func read(ctx context.Context, f *source.File, data []byte) (*mesh.Mesh, error) {
	r := &reader{ctx: ctx, m: &mesh.Mesh{Format: "Abaqus input"}, top: new(scope)}
	cards, err := r.cut(nil, f, "", data)
	if err != nil {
		return nil, err
	}
	if err := r.sort(cards); err != nil {
		return nil, err
	}
	if err := r.assemble(); err != nil {
		return nil, err
	}
	r.unread.note(r.m)
	return r.m, nil
}

// spend accounts for n more numbers that the file names without listing them.
func (r *reader) spend(n int) error {
	r.made += 4 * int64(n)
	if err := limits.AtMost("bytes of instances and sets", r.made, limits.Expanded(r.size)); err != nil {
		return err
	}
	return r.ctx.Err()
}

// lists gathers names under the sentence that will introduce them.
type lists struct {
	sentences []string
	names     map[string][]string
}

// mostNamed is the number of names in a note.
const mostNamed = 24

func (l *lists) add(sentence, name string) {
	if l.names == nil {
		l.names = map[string][]string{}
	}
	names := l.names[sentence]
	if names == nil {
		l.sentences = append(l.sentences, sentence)
	}
	name = fmt.Sprintf("%.80q", name)
	name = name[1 : len(name)-1]
	if len(names) <= mostNamed && !slices.Contains(names, name) {
		l.names[sentence] = append(names, name)
	}
}

func (l *lists) note(m *mesh.Mesh) {
	for _, sentence := range l.sentences {
		names := l.names[sentence]
		if len(names) > mostNamed {
			names[mostNamed] = "and more"
		}
		assemble.Notef(m, "%s: %s", sentence, strings.Join(names, ", "))
	}
}
