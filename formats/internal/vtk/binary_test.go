package vtk_test

import (
	"bytes"
	"compress/zlib"
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/dvb/dvb/formats/internal/vtk"
	"github.com/dvb/dvb/internal/testing/testenv"
)

// deflated returns raw as VTK stores it in compressed blocks of a size.
func deflated(raw []byte, blockSize int) []byte {
	table := []uint32{uint32((len(raw) + blockSize - 1) / blockSize), uint32(blockSize), uint32(len(raw) % blockSize)}
	var blocks bytes.Buffer
	w := testenv.Must(zlib.NewWriterLevel(&blocks, zlib.HuffmanOnly))
	for block := range slices.Chunk(raw, blockSize) {
		before := blocks.Len()
		w.Reset(&blocks)
		testenv.Must(w.Write(block))
		_ = w.Close() // A buffer takes all.
		table = append(table, uint32(blocks.Len()-before))
	}
	return append(testenv.Must(binary.Append(nil, binary.LittleEndian, table)), blocks.Bytes()...)
}

// inPieces encodes data as up to four pieces of base64, each with its own padding.
func inPieces(rng *rand.Rand, data []byte) (text string) {
	for range rng.IntN(4) {
		cut := rng.IntN(len(data) + 1)
		text, data = text+base64.StdEncoding.EncodeToString(data[:cut]), data[cut:]
	}
	return text + base64.StdEncoding.EncodeToString(data)
}

func globalArray(compressor, scalar, text string) []byte {
	return fmt.Appendf(nil, `<VTKFile type="UnstructuredGrid" compressor=%q><UnstructuredGrid><FieldData>`+
		`<DataArray Name="a" type=%q format="binary">%s</DataArray></FieldData></UnstructuredGrid></VTKFile>`,
		compressor, scalar, text)
}

// Blocks may cut a value in two, and a piece of base64 may end anywhere.
func TestValuesDoNotDependOnBlocksOrPieces(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range 200 {
		want, compressor := make([]int64, 1+rng.IntN(60)), "vtkZLibDataCompressor"
		if trial%20 == 0 {
			want, compressor = make([]int64, 20_000), "" // several runs
		}
		for i := range want {
			want[i] = rng.Int64()
		}
		raw := testenv.Must(binary.Append(nil, binary.LittleEndian, want))
		data := append(binary.LittleEndian.AppendUint32(nil, uint32(len(raw))), raw...)
		if compressor != "" {
			data = deflated(raw, 1+rng.IntN(50))
		}
		m, err := vtk.ReadXML(t.Context(), globalArray(compressor, "Int64", inPieces(rng, data)))
		if err != nil || !slices.Equal(m.GlobalFields[0].Ints, want) {
			t.Fatalf("trial %d is misread: %v", trial, err)
		}
	}
}

func TestBrokenBase64IsAnError(t *testing.T) {
	sound := inline(strings.Repeat("a", 40))
	for _, text := range []string{sound[:len(sound)-1], sound[:30] + "?" + sound[31:], sound[:29] + "=" + sound[30:]} {
		_, err := vtk.ReadXML(t.Context(), globalArray("", "UInt8", text))
		if err == nil || !strings.Contains(err.Error(), `array "a": the base64 text is broken`) {
			t.Errorf("%s gives %v", text, err)
		}
	}
}
