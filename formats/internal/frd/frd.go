// Package frd reads the results of CalculiX, in ASCII or binary.
//
// A file is a list of blocks. Each opens with a line whose columns 1 to 6 tell its kind. Its records are lines that
// start with -1, go on with -2 and end with -3, or else little-endian numbers with nothing between them.
package frd

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/limits"
)

// opening matches the line that names the model, or a block of nodes in a file without one.
var opening = regexp.MustCompile(`^(1C[^\n]*\n(\s*$| {4}(1[CUP]|2C))|1U[^\n]*\n {4}(1U|2C)|2C[ \d\r]*\n -1)`)

// Detect reports whether a text, without its leading space, opens as a result file does.
func Detect(head []byte) bool { return opening.Match(head) }

// Open reads the mesh, and finds the results. Each step reads its own.
func Open(ctx context.Context, f *source.File) (*mesh.Series, error) {
	return read(ctx, f.Unwanted, func(use func([]byte) error) error {
		return f.View(ctx, func(data []byte) error {
			data, err := text.Narrow(data)
			if err != nil {
				return err
			}
			if !bytes.ContainsRune(data[:min(len(data), 256)], '\n') { // Only a text can have lines that end in CR.
				data = text.Newlines(data)
			}
			return use(data)
		})
	})
}

// A reader goes through the blocks of a file.
type reader struct {
	text.Scanner
	ctx context.Context
	m   *mesh.Mesh
	// points finds a node by its number.
	points assemble.Index
	// materials has the names that the header gives, and material the number of each element's.
	materials map[int]string
	material  []int32

	steps []step
	// mode is the number of the mode that the next block of results belongs to, or 0.
	mode int
	// card counts the *STEP that the next block belongs to, and reading is the step of the latest one.
	card    int
	reading stepID
	// failure is an error that already tells its place.
	failure error
}

// keep stops the reading if err is not nil, and reports whether it goes on.
func (r *reader) keep(err error) bool {
	r.failure = cmp.Or(r.failure, err)
	return r.failure == nil && r.Err() == nil
}

// read reads the file whose bytes view lends.
func read(
	ctx context.Context, unwanted source.Unwanted, view func(use func([]byte) error) error,
) (*mesh.Series, error) {
	r := &reader{ctx: ctx, m: &mesh.Mesh{Format: "CalculiX frd ASCII"}, materials: map[int]string{}}
	size := 0
	err := view(func(data []byte) error {
		r.Data, size = data, len(data)
		defer func() { r.Data = nil }()
		return r.readBlocks()
	})
	if err != nil {
		return nil, err
	}
	r.addMaterials()
	series := mesh.Still(r.m)
	if len(r.steps) == 0 {
		return series, nil
	}
	series.Analyses = r.analyses()
	for _, s := range r.steps {
		series.Times = append(series.Times, s.time)
	}
	series.Step = func(i int) (m *mesh.Mesh, err error) {
		err = view(func(data []byte) (err error) {
			if len(data) < size {
				return errors.New("the file shrank while it was read")
			}
			m, err = r.load(data, r.steps[i], unwanted)
			return err
		})
		return m, err
	}
	return series, nil
}

func (r *reader) readBlocks() error {
	for r.keep(r.ctx.Err()) {
		start := r.Pos
		line := r.line()
		kind := columns(line, 0, 6)
		switch {
		case kind == "9999":
			return r.finish()
		case kind == "" && r.Remaining() == 0:
			assemble.Notef(r.m, "the file has no end mark, so the solver was still running or was stopped")
			return r.finish()
		case kind == "1U" && columns(line, 6, 9) == "MAT":
			r.materials[whole(line, 9, 14)] = columns(line, 14, len(line))
		case kind == "1P" && columns(line, 6, 24) == "MODE":
			r.mode = whole(line, 24, 36)
		case kind == "1P" && columns(line, 6, 24) == "STEP":
			r.card = whole(line, 48, 60)
		case kind == "1C", kind == "1U", kind == "1P", len(bytes.TrimSpace(line)) == 0:
		case kind == "2C":
			r.readNodes(line)
		case kind == "3C":
			r.readElements(line)
		case kind == "100C":
			r.findResult(line)
		default:
			r.skipBlock(start, line)
		}
		if r.Err() != nil && kind != "2C" && kind != "3C" && r.m.CellIDs != nil && isLast(r.Data[start:]) {
			return r.finishEarly()
		}
		r.reading = stepID{}
	}
	return cmp.Or(r.Err(), r.failure)
}

// isLast reports whether no further block of results, and no end mark, follows the line that data begins with.
func isLast(data []byte) bool {
	_, rest, _ := bytes.Cut(data, []byte{'\n'})
	return !bytes.Contains(rest, []byte("  100C")) && !bytes.HasSuffix(bytes.TrimSpace(rest), []byte(" 9999"))
}

// finishEarly ends a file that is cut inside a block of results. The step of that block is left out.
func (r *reader) finishEarly() error {
	if last := len(r.steps) - 1; last >= 0 && r.steps[last].stepID == r.reading {
		r.steps = r.steps[:last]
	}
	assemble.Notef(r.m, "the file ends inside a block of results, so the solver was still running or was stopped; "+
		"the whole steps before it are read: %d", len(r.steps))
	return r.finish()
}

// otherBlock matches the opening of a block that the format has and CalculiX does not write.
var otherBlock = regexp.MustCompile(`^ +\d+C`)

func (r *reader) skipBlock(start int, line []byte) {
	if !otherBlock.Match(line[:min(len(line), 6)]) {
		r.Pos = start
		r.Expected("the opening of a block", line)
		return
	}
	r.textRecords()
	assemble.Notef(r.m, "blocks of the kind %s are left out", columns(line, 0, 6))
}

func (r *reader) finish() error {
	if r.m.NumPoints() == 0 {
		return errors.New("the file has no nodes; CalculiX writes them if its input has *NODE FILE or *EL FILE")
	}
	if r.m.CellIDs == nil {
		assemble.Notef(r.m, "the file has no elements")
	}
	return limits.AtMost("steps", len(r.steps), limits.MaxSteps)
}

// line returns the next line with its leading blanks, since columns count.
func (r *reader) line() []byte {
	line, rest, _ := bytes.Cut(r.Data[r.Pos:], []byte{'\n'})
	r.Pos = len(r.Data) - len(rest)
	return bytes.TrimRight(line, " \r")
}

// columns returns the text in the columns [from, to) of a line, without blanks around it.
func columns(line []byte, from, to int) string {
	return strings.TrimSpace(text.String(line[min(from, len(line)):min(to, len(line))]))
}

// whole returns the number in some columns, or 0.
func whole(line []byte, from, to int) int {
	n, _ := text.ParseInt([]byte(columns(line, from, to)))
	return int(n)
}

// addMaterials makes a group of the elements of each material.
func (r *reader) addMaterials() {
	cells := map[int32][]int32{}
	var numbers []int32
	for c, number := range r.material {
		if cells[number] == nil {
			numbers = append(numbers, number)
		}
		cells[number] = append(cells[number], int32(c))
	}
	for _, number := range assemble.Set(numbers) {
		name := cmp.Or(r.materials[int(number)], fmt.Sprintf("material_%d", number))
		if number > 0 {
			assemble.AddSorted(r.m, name, int(number), cells[number])
		}
	}
}
