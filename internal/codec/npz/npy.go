// Package npz holds a mesh as NumPy's arrays in a zip file, which is how the Python package gets and gives one.
//
// The leading member, dvb_mesh.npy, has the bytes of a JSON [header] that names the others. Only what
// numpy.savez writes is read: members that are not compressed, in row order, of the types in [descriptions].
package npz

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
	"unsafe"
)

type number interface {
	uint8 | int32 | int64 | float64
}

// descriptions has NumPy's name for each type.
var descriptions = map[string]string{"uint8": "|u1", "int32": "<i4", "int64": "<i8", "float64": "<f8"}

func describe[T number]() string { return descriptions[fmt.Sprintf("%T", T(0))] }

const magic = "\x93NUMPY\x01\x00"

// A writer adds arrays to a zip file, and keeps its earliest error.
type writer struct {
	*zip.Writer
	err error
}

// put writes rows of a width, or with a width of 1 a plain list.
func put[T number](w *writer, name string, width int, values []T) {
	shape := fmt.Sprintf("%d,", len(values))
	if width > 1 {
		shape = fmt.Sprintf("%d, %d", len(values)/width, width)
	}
	text := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%s), }", describe[T](), shape)
	text += strings.Repeat(" ", 63-(len(magic)+2+len(text))%64) + "\n"
	var member io.Writer
	if w.err == nil {
		member, w.err = w.CreateHeader(&zip.FileHeader{Name: name + ".npy", Method: zip.Store})
	}
	if w.err == nil {
		_, w.err = member.Write(append(binary.LittleEndian.AppendUint16([]byte(magic), uint16(len(text))), text...))
	}
	if w.err == nil {
		w.err = binary.Write(member, binary.LittleEndian, values)
	}
}

// A reader takes arrays from a zip file, each once, and keeps its earliest error.
type reader struct {
	members map[string]*zip.File
	// left is how many bytes may still be read. Members could otherwise overlap, and so be many times the file.
	left uint64
	err  error
}

var arrayHeader = regexp.MustCompile(`^\{'descr': '(...)', 'fortran_order': False, 'shape': \((\d+),(?: (\d+))?\)`)

// get returns an array and the width of its rows. It is nil if there is none of that name.
func get[T number](r *reader, name string) (values []T, width int) {
	member := r.members[name+".npy"]
	if member == nil || r.err != nil {
		return nil, 1
	}
	values, width, err := decode[T](r, member)
	if err != nil {
		r.err = fmt.Errorf("the array %s: %w", name, err)
		return nil, 1
	}
	return values, width
}

func decode[T number](r *reader, member *zip.File) (values []T, width int, err error) {
	size := member.UncompressedSize64
	if member.Method != zip.Store || size > r.left {
		return nil, 0, errors.New("it is compressed, or larger than the file")
	}
	r.left -= size
	content, err := member.Open()
	if err != nil {
		return nil, 0, err
	}
	data := make([]byte, size)
	if _, err := io.ReadFull(content, data); err != nil {
		return nil, 0, err
	}
	if _, err := io.Copy(io.Discard, content); err != nil { // The checksum is tested at the end.
		return nil, 0, err
	}
	rest, isArray := bytes.CutPrefix(data, []byte(magic))
	if !isArray || len(rest) < 2 || len(rest) < 2+int(binary.LittleEndian.Uint16(rest)) {
		return nil, 0, errors.New("it is no NumPy array of version 1")
	}
	end := 2 + int(binary.LittleEndian.Uint16(rest))
	match := arrayHeader.FindSubmatch(rest[2:end])
	if match == nil || string(match[1]) != describe[T]() {
		return nil, 0, fmt.Errorf("it is no list or table by rows of the type %s", describe[T]())
	}
	rows, badRows := strconv.ParseInt(string(match[2]), 10, 32)
	columns, badColumns := strconv.ParseInt(cmp.Or(string(match[3]), "1"), 10, 24)
	if badRows != nil || badColumns != nil || columns < 1 ||
		rows*columns*int64(unsafe.Sizeof(T(0))) != int64(len(rest)-end) {
		return nil, 0, errors.New("its shape is not that of its data")
	}
	values = make([]T, rows*columns)
	_, err = binary.Decode(rest[end:], binary.LittleEndian, values)
	return values, int(columns), err
}
