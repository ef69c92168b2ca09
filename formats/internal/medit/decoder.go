package medit

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/internal/codec/gmf"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/limits"
)

const opening = "MeshVersionFormatted"

// A decoder goes through the sections of a text or a binary file alike.
type decoder struct {
	*text.Scanner
	ctx                context.Context
	version, dimension int
	// order is nil for text. The sizes are the bytes of a real, of an integer in a table, and of a place in the file.
	order                         binary.ByteOrder
	realSize, intSize, offsetSize int
	// next is the place of the next keyword in a binary file.
	next int64
	// tail is the text after End.
	tail    []byte
	ended   bool
	skipped []string
}

// byteOrder tells a binary file by the number 1 and a version from 1 to 4.
func byteOrder(data []byte) binary.ByteOrder {
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		if len(data) >= 8 && order.Uint32(data) == 1 && order.Uint32(data[4:])-1 < 4 {
			return order
		}
	}
	return nil
}

func newDecoder(ctx context.Context, data []byte) (*decoder, error) {
	d := &decoder{ctx: ctx, order: byteOrder(data), dimension: 3}
	if d.order != nil {
		d.Scanner = &text.Scanner{Data: data, Pos: 8, Binary: true}
		d.version = int(d.order.Uint32(data[4:]))
		size := func(since int) int { return 4 << min(d.version/since, 1) }
		d.realSize, d.offsetSize, d.intSize = size(2), size(3), size(4)
		return d, nil
	}
	data, err := text.Decode(data)
	if err != nil {
		return nil, err
	}
	data, d.tail = cutAtEnd(data)
	d.Scanner = text.NewScanner(withoutComments(data))
	if strings.EqualFold(string(d.Peek()), opening) { // The oldest files have no version.
		d.Word()
		d.version = int(d.Int())
	}
	return d, d.Err()
}

// cutAtEnd parts a text after its End, if only comments follow that. They then need no blanking, and no copy.
func cutAtEnd(data []byte) (body, tail []byte) {
	for end := len(data); end > 0; {
		start := bytes.LastIndexByte(data[:end], '\n') + 1
		line := bytes.TrimSpace(data[start:end])
		if string(line) == gmf.End.Name {
			return data[:end], data[end:]
		}
		if len(line) > 0 && line[0] != '#' {
			break
		}
		end = start - 1
	}
	return data, nil
}

// withoutComments blanks each comment, in a copy if there is any.
func withoutComments(data []byte) []byte {
	if bytes.IndexByte(data, '#') < 0 {
		return data
	}
	data = bytes.Clone(data)
	for rest, found := data, true; found; {
		i := bytes.IndexByte(rest, '#')
		found = i >= 0
		for ; found && i < len(rest) && rest[i] != '\n'; i++ {
			rest[i] = ' '
		}
		rest = rest[max(i, 0):]
	}
	return data
}

// A handler reads the section after its keyword.
type handler struct {
	gmf.Keyword
	read func()
}

// spellings are those of older programs.
var spellings = map[string]string{
	"quadrangles": "Quadrilaterals", "tetrahedrons": "Tetrahedra", "tetraedra": "Tetrahedra",
	"hexaedra": "Hexahedra", "hexahedrons": "Hexahedra", "pentahedra": "Prisms",
}

// unread names the common sections of a binary file that are passed over.
var unread = map[int]string{
	19: "TangentAtEdgeVertices", 20: "NormalAtVertices", 21: "NormalAtTriangleVertices", 29: "SubDomainFromGeom",
	40: "VerticesOnGeometricVertices", 41: "VerticesOnGeometricEdges", 42: "VerticesOnGeometricTriangles",
	44: "EdgesOnGeometricEdges", 50: "BoundingBox", 59: "Tangents", 60: "Normals", 61: "TangentAtVertices",
	77: "Iterations", 78: "Time", 82: "PeriodicVertices", 125: "BezierBasis",
}

// run gives each section to its handler, and records the names of the others.
func (d *decoder) run(handlers []handler) error {
	handlers = append(handlers,
		handler{gmf.Dimension, d.readDimension},
		handler{gmf.Keyword{Name: "FloatingPointPrecision", Code: 155}, d.readPrecision},
		handler{gmf.End, func() { d.ended = true }})
	for !d.ended && d.Check(d.ctx.Err()) && (d.Binary && d.Remaining() > 0 || !d.Binary && d.More()) {
		k := d.keyword()
		i := slices.IndexFunc(handlers, func(h handler) bool {
			return h.Code == k.Code || strings.EqualFold(h.Name, k.Name)
		})
		if i >= 0 {
			handlers[i].read()
		} else if d.Err() == nil {
			d.skip(k.Name)
		}
		if d.Binary && d.Err() == nil && d.next > int64(d.Pos) {
			d.Take(int(min(d.next-int64(d.Pos), math.MaxInt)))
		}
	}
	return d.Err()
}

func (d *decoder) keyword() gmf.Keyword {
	if d.Binary {
		k := gmf.Keyword{Code: int(d.word(d.Scanner, 4))}
		k.Name = unread[k.Code]
		if k.Name == "" {
			k.Name = fmt.Sprint("keyword ", k.Code)
		}
		d.next = 0
		if k.Code != gmf.End.Code {
			d.next = d.word(d.Scanner, d.offsetSize)
		}
		return k
	}
	word := d.Word()
	if !isKeyword(word) {
		d.Expected("a keyword", word)
	}
	if name, ok := spellings[strings.ToLower(string(word))]; ok {
		return gmf.Keyword{Name: name}
	}
	return gmf.Keyword{Name: string(word)}
}

func isKeyword(word []byte) bool {
	if len(word) == 0 || word[0]|0x20 < 'a' || word[0]|0x20 > 'z' {
		return false
	}
	_, number := text.ParseFloat(word)
	return !number
}

func (d *decoder) skip(name string) {
	const most, longest = 100, 40
	name = name[:min(len(name), longest)]
	if len(d.skipped) < most && !slices.Contains(d.skipped, name) {
		d.skipped = append(d.skipped, name)
	}
	switch {
	case !d.Binary:
		d.passValues()
	case d.next == 0:
		d.Pos = len(d.Data)
	case d.next < int64(d.Pos):
		d.Check(fmt.Errorf("the next section is said to be at byte %d, which is behind", d.next))
	}
}

// passValues moves to the next keyword of a text, and returns the number of words before it.
func (d *decoder) passValues() (words int) {
	for ; d.More() && !isKeyword(d.Peek()); words++ {
		if d.Data[d.Pos] == '"' {
			d.Line()
		} else {
			d.Word()
		}
	}
	return words
}

func (d *decoder) readDimension() {
	n := d.small()
	if n < 1 || n > 3 {
		d.Check(fmt.Errorf("the dimension is %d, not 1, 2 or 3", n))
		return
	}
	d.dimension = int(n)
}

func (d *decoder) readPrecision() {
	if bits := d.small(); d.Binary && (bits == 32 || bits == 64) {
		d.realSize = int(bits / 8)
	}
}

// word reads a binary integer of 4 or 8 bytes.
func (d *decoder) word(s *text.Scanner, size int) int64 {
	switch b := s.Take(size); len(b) {
	case 4:
		return int64(int32(d.order.Uint32(b)))
	case 8:
		return int64(d.order.Uint64(b))
	}
	return 0
}

// small reads an integer that has 4 bytes in every version.
func (d *decoder) small() int64 {
	if d.Binary {
		return d.word(d.Scanner, 4)
	}
	return d.Int()
}

// count reads the number of rows of a table, each with some reals and integers.
func (d *decoder) count(what string, reals, ints int) int {
	var n [1]int64
	d.ints(d.Scanner, n[:])
	if !d.Check(limits.Fits(what, n[0], d.rowSize(reals, ints), d.Remaining())) {
		return 0
	}
	return int(n[0])
}

// rowSize is the exact size of a binary row, and the least of one in text.
func (d *decoder) rowSize(reals, ints int) int {
	if d.Binary {
		return reals*d.realSize + ints*d.intSize
	}
	return 2 * (reals + ints)
}

// rows has parse read each run of n rows, in parallel where it can.
func (d *decoder) rows(n, reals, ints int, parse func(s *text.Scanner, lo, hi int)) {
	source.Fill(d.ctx, d.Scanner, n, d.rowSize(reals, ints), parse)
}

func (d *decoder) ints(s *text.Scanner, dst []int64) {
	if !s.Binary {
		s.Ints(dst)
		return
	}
	if d.order != binary.LittleEndian || s.Remaining() < len(dst)*d.intSize {
		for i := range dst {
			dst[i] = d.word(s, d.intSize)
		}
		return
	}
	// Nearly every file is of this kind, and most of it is these rows.
	row := s.Take(len(dst) * d.intSize)
	for i := range dst {
		if d.intSize == 4 {
			dst[i] = int64(int32(binary.LittleEndian.Uint32(row[4*i:])))
		} else {
			dst[i] = int64(binary.LittleEndian.Uint64(row[8*i:]))
		}
	}
}

func (d *decoder) reals(s *text.Scanner, dst []float64) {
	if !s.Binary {
		s.Floats(dst)
		return
	}
	for i := range dst {
		bits := d.word(s, d.realSize)
		dst[i] = math.Float64frombits(uint64(bits))
		if d.realSize == 4 {
			dst[i] = float64(math.Float32frombits(uint32(bits)))
		}
	}
}
