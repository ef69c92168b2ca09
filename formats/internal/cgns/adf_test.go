package cgns

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"github.com/dvb/dvb/internal/testing/testenv"
)

// A made node is one that a test writes.
type made struct {
	name, label string
	data        any
	shape       []int
	children    []made
}

type (
	ints  = []int32
	reals = []float64
	link  string
)

// n makes a node of "name:label", where the label lacks its "_t" and is the name if there is none.
func n(nameAndLabel string, data any, children ...made) made {
	name, label, found := strings.Cut(nameAndLabel, ":")
	if !found {
		label = name
	}
	return made{name: name, label: label + "_t", data: data, children: children}
}

func (m made) shaped(shape ...int) made {
	m.shape = shape
	return m
}

// asADF writes a file of version A, with big-endian numbers. The data of a node is cut into two chunks.
func asADF(version float32, bases ...made) []byte {
	pointer := func(at int) string { return fmt.Sprintf("%08X%04X", at/blockSize, at%blockSize) }
	file := make([]byte, fileHeaderSize+80)
	chunk := func(tag, content, end string) (start, last string) {
		start, last = pointer(len(file)), pointer(len(file)+chunkHeadSize+len(content))
		file = append(file, tag+last+content+end...)
		return start, last
	}
	var write func(m made) string
	write = func(m made) string {
		kind, width, data := "MT", 1, m.data
		switch d := m.data.(type) {
		case string:
			kind, data = "C1", []byte(d)
		case link:
			kind, data, m.label = "LK", []byte(d), ""
		case ints:
			kind, width = "I4", 4
		case []float32:
			kind, width = "R4", 4
		case reals:
			kind, width = "R8", 8
		}
		table, chunks, values, rows := pointer(blockSize), 0, pointer(blockSize), ""
		if data != nil {
			raw := string(testenv.Must(binary.Append(nil, binary.BigEndian, data)))
			if m.shape == nil {
				m.shape = []int{len(raw) / width}
			}
			cut := len(raw) / width / 2 * width
			if values, _ = chunk("DaTa", raw, "dEnD"); cut > 0 && kind != "LK" {
				a, endOfA := chunk("DaTa", raw[:cut], "dEnD")
				b, endOfB := chunk("DaTa", raw[cut:], "dEnD")
				values, _ = chunk("DCtb", a+endOfA+b+endOfB, "dcTE")
				chunks++
			}
			chunks++
		}
		for _, child := range m.children {
			rows += fmt.Sprintf("%-32s%s", child.name, write(child))
		}
		if rows != "" {
			table, _ = chunk("SNTb", rows, "snTE")
		}
		at := pointer(len(file))
		file = fmt.Appendf(file, "NoDe%-32s%-32s%08X%08[3]X%s%-32s%02X",
			m.name, m.label, len(m.children), table, kind, len(m.shape))
		for _, extent := range slices.Concat(m.shape, make([]int, 12-len(m.shape))) {
			file = fmt.Appendf(file, "%08X", extent)
		}
		file = fmt.Appendf(file, "%04X%sTaiL", chunks, values)
		return at
	}
	root := write(made{name: "ADF MotherNode", label: "Root Node of ADF File",
		children: append([]made{n("CGNSLibraryVersion", []float32{version})}, bases...)})
	none := pointer(blockSize)
	copy(file, fmt.Sprintf("\xc0\xa8\xa3\xa9ADF Database Version A02011>AdF0%28sAdF1%28[1]sAdF2BLAdF3"+
		"010204040408040404040404AdF4%s%s%s%sAdF5fCbt%sFcte",
		"", root, pointer(len(file)-1), pointer(fileHeaderSize), none, strings.Repeat(none, 6)))
	return file
}
