// Package gmsh reads Gmsh's msh format: versions 1, 2.x, 4.0 and 4.1, ASCII and binary.
package gmsh

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/limits"
)

// A version is a layout of the format.
type version int

const (
	v1 version = iota + 1
	v2
	v40
	v41
)

const (
	// maxSections bounds the sections that add nodes, and those that add elements, as each has all indexed anew.
	maxSections = 1024
	// maxNotes keeps a file from making the notes endless.
	maxNotes = 100
)

// A reader gathers the sections of one file.
type reader struct {
	decoder
	ctx     context.Context
	version version
	m       *mesh.Mesh
	// hasElements tells that an element section was read, even an empty one.
	hasElements bool

	// maxSteps is [limits.MaxSteps].
	maxSteps int64

	nodeSections, elementSections int
	nodes                         index
	// findCell knows the elements of earlier sections. It is nil until a further one comes.
	findCell func(tag int64) int32
	names    map[key]string
	entities map[key]entity
	ghosts   map[int32]bool
	// runs gives the groups and the partition of the cells.
	runs []run
	// repeats lists the other element numbers of cells that version 2 wrote more than once.
	repeats []repeat
	frames  []frame
	// reversed marks the cells that a negative physical tag has turned. It is nil if there are none.
	reversed []bool
}

// Detect reports whether a file's opening text is that of an msh file.
func Detect(head []byte) bool {
	return bytes.HasPrefix(head, []byte("$Comment")) ||
		bytes.IndexByte(head, '$') >= 0 && regexp.MustCompile(`(?m)^[ \t]*\$(MeshFormat|NOD)\b`).Match(head)
}

// Read returns the time steps in data, and keeps no reference to it.
func Read(ctx context.Context, data []byte) (*mesh.Series, error) {
	data, err := text.Narrow(data)
	if err != nil {
		return nil, err
	}
	// Only text can have bare carriage returns for line ends, and then its opening line does.
	i := bytes.IndexAny(data, "\r\n")
	if i >= 0 && data[i] == '\r' && !bytes.HasPrefix(data[i:], []byte("\r\n")) {
		data = text.Newlines(data)
	}
	return newReader(ctx, data).read()
}

func newReader(ctx context.Context, data []byte) *reader {
	return &reader{
		decoder: decoder{Scanner: text.NewScanner(data)}, ctx: ctx, m: &mesh.Mesh{}, maxSteps: limits.MaxSteps,
		names: map[key]string{}, entities: map[key]entity{}, ghosts: map[int32]bool{},
	}
}

func (r *reader) read() (*mesh.Series, error) {
	for r.More() && r.Check(r.ctx.Err()) {
		// As in Gmsh, lines between sections mean nothing.
		if name, ok := bytes.CutPrefix(r.Line(), []byte("$")); ok {
			if err := r.section(string(name)); err != nil {
				return nil, err
			}
		}
	}
	if r.Err() != nil {
		return nil, r.Err()
	}
	if !r.hasElements {
		return nil, errors.New("there is no $Elements section: the file is cut short, or holds no mesh")
	}
	if err := r.makeGroups(); err != nil {
		return nil, err
	}
	r.orient()
	r.dropKnownLinks()
	r.makePartitionField()
	return r.series()
}

// section reads a section after its opening line.
func (r *reader) section(name string) error {
	end := "$End" + name
	read := r.sectionReader(name)
	switch {
	case read == nil:
		return r.skip(name)
	case name == "NOD" || name == "ELM":
		r.version, r.m.Format, end = v1, "msh 1.0 ASCII", "$END"+name
	case r.version == 0 && name != "MeshFormat":
		return r.Failf("$%s comes before $MeshFormat", name)
	}
	read()
	word := r.Word()
	if string(word) != end {
		r.Expected(end, word)
	}
	if r.Err() != nil {
		return fmt.Errorf("in $%s, %w", name, r.Err())
	}
	return nil
}

func (r *reader) sectionReader(name string) func() {
	switch {
	case name == "MeshFormat":
		return r.readFormat
	case name == "PhysicalNames":
		return r.readNames
	case name == "Entities" && r.version >= v40:
		return func() { r.readEntities(false) }
	case name == "PartitionedEntities" && r.version >= v40:
		return r.readPartitions
	case name == "Nodes" && r.version >= v40:
		return r.readNodeBlocks
	case name == "Nodes" || name == "NOD" || name == "ParametricNodes":
		return func() { r.readNodeList(name == "ParametricNodes") }
	case name == "Elements" && r.version >= v40:
		return func() { r.readElements(r.readElementBlocks) }
	case name == "Elements" || name == "ELM":
		return func() { r.readElements(r.readElementList) }
	case name == "Periodic":
		return r.readPeriodic
	case name == "NodeData":
		return func() { r.readFrame(onNodes) }
	case name == "ElementData":
		return func() { r.readFrame(onElements) }
	case name == "ElementNodeData":
		return func() { r.readFrame(onCorners) }
	}
	return nil
}

// skip passes over a section that a mesh has no place for.
func (r *reader) skip(name string) error {
	end := []byte("$End" + name)
	length := bytes.Index(r.Data[r.Pos:], end)
	if length < 0 {
		return r.Failf("the section %s has no end; the file may be cut short", text.Quote([]byte("$"+name)))
	}
	empty := string(bytes.TrimSpace(r.Take(length))) == "0"
	r.Take(len(end))
	if !empty && !slices.Contains([]string{"Comments", "Comment", "GhostElements", "InterpolationScheme"}, name) {
		r.note("the section $%s is not kept", text.String([]byte(name)))
	}
	return nil
}

// note adds a note once.
func (r *reader) note(format string, args ...any) {
	note := fmt.Sprintf(format, args...)
	if len(r.m.Notes) < maxNotes && !slices.Contains(r.m.Notes, note) {
		r.m.Notes = append(r.m.Notes, note)
	}
}

func (r *reader) readFormat() {
	r.Binary = false
	number, kind, size := r.Float(), r.Int(), int(r.Int())
	switch {
	case number == 1.4 || 2 <= number && number < 3:
		r.version, r.layout = v2, layout{realSize: size}
	case number == 4:
		r.version, r.layout = v40, layout{realSize: 8, countSize: size}
	case number == 4.1:
		r.version, r.layout = v41, layout{realSize: 8, countSize: size}
	default:
		r.Check(source.Unsupportedf("msh version %v cannot be read; save the mesh as version 4.1 or 2.2", number))
	}
	r.m.Format = fmt.Sprintf("msh %.1f ASCII", number)
	if kind == 0 {
		return
	}
	if kind != 1 || size != 4 && size != 8 {
		r.Check(fmt.Errorf("the file type is %d and the data size %d; they must be 0 or 1, and 4 or 8", kind, size))
	}
	r.m.Format = fmt.Sprintf("msh %.1f binary", number)
	r.Line()
	r.Binary = true
	one := r.Take(4)
	if one == nil {
		return
	}
	r.bigEndian = binary.BigEndian.Uint32(one) == 1
	if !r.bigEndian && binary.LittleEndian.Uint32(one) != 1 {
		r.Check(fmt.Errorf("the byte-order mark is % x, not the integer 1", one))
	}
}
