package gmsh

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"strconv"
)

// An encoder writes records of numbers as text or binary alike. It keeps its earliest error.
type encoder struct {
	out    io.Writer
	binary bool
	buffer []byte
	err    error
}

// line writes a line that is text in a binary file too.
func (e *encoder) line(format string, args ...any) {
	e.buffer = append(fmt.Appendf(e.buffer, format, args...), '\n')
}

func (e *encoder) section(name string, body func()) {
	e.line("$%s", name)
	body()
	if e.binary {
		e.line("")
	}
	e.line("$End%s", name)
}

// ints writes numbers of the format's type int.
func (e *encoder) ints(values ...int64) {
	for _, v := range values {
		if e.binary {
			e.buffer = binary.LittleEndian.AppendUint32(e.buffer, uint32(v))
		} else {
			e.buffer = append(strconv.AppendInt(e.buffer, v, 10), ' ')
		}
	}
}

// sizes writes numbers of the format's type size_t.
func (e *encoder) sizes(values ...int64) {
	if !e.binary {
		e.ints(values...)
		return
	}
	for _, v := range values {
		e.buffer = binary.LittleEndian.AppendUint64(e.buffer, uint64(v))
	}
}

// floats writes text with the fewest digits that give the same number back.
func (e *encoder) floats(values ...float64) {
	for _, x := range values {
		if e.binary {
			e.buffer = binary.LittleEndian.AppendUint64(e.buffer, math.Float64bits(x))
		} else {
			e.buffer = append(strconv.AppendFloat(e.buffer, x, 'g', -1, 64), ' ')
		}
	}
}

// end ends a record of one or more numbers.
func (e *encoder) end() {
	if !e.binary {
		e.buffer[len(e.buffer)-1] = '\n'
	}
	if len(e.buffer) >= 1<<18 {
		e.flush()
	}
}

// each calls record for 0 ≤ i < n, until the output fails.
func (e *encoder) each(n int, record func(i int)) {
	for i := 0; i < n && e.err == nil; i++ {
		record(i)
	}
}

func (e *encoder) flush() {
	if e.err == nil {
		_, e.err = e.out.Write(e.buffer)
	}
	e.buffer = e.buffer[:0]
}
