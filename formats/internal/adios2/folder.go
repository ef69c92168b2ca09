package adios2

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/dvb/dvb/formats/internal/source"
)

const (
	// indexName is that of the file which lists the steps. It opens with a header.
	indexName    = "md.idx"
	metadataName = "md.0"
	formatsName  = "mmd.0"
	headerSize   = 64
	signature    = "ADIOS-BP"
)

// Detect reports whether f is a folder with ADIOS2's index in it.
func Detect(f *source.File) bool {
	if !f.IsFolder {
		return false
	}
	_, err := os.Stat(filepath.Join(f.Path, indexName))
	return err == nil
}

// inspect returns the engine that reads a folder, and the size of its files. The library opens those itself,
// and waits without end for what they lack. So this first holds each to the folder, and to the index.
func inspect(folder *source.File) (engine string, size int64, err error) {
	entries, err := os.ReadDir(folder.Path)
	if err != nil {
		return "", 0, err
	}
	sizes := map[string]int64{}
	for _, e := range entries {
		path, err := folder.SidePath(e.Name())
		if err != nil {
			return "", 0, err
		}
		if info, err := os.Stat(path); err == nil {
			sizes[e.Name()], size = info.Size(), size+info.Size()
		}
	}
	index, err := os.ReadFile(filepath.Join(folder.Path, indexName))
	if err != nil {
		return "", 0, err
	}
	var metadata io.ReaderAt = bytes.NewReader(nil)
	if h, err := os.Open(filepath.Join(folder.Path, metadataName)); err == nil { // Its absence is told below.
		defer h.Close() //nolint:errcheck // Nothing was written.
		metadata = h
	}
	version, needed, err := parseIndex(index, metadata)
	if err != nil {
		return "", 0, err
	}
	for _, name := range slices.Sorted(maps.Keys(needed)) {
		if has, exists := sizes[name]; !exists {
			return "", 0, fmt.Errorf("%s is missing", name)
		} else if has < needed[name] {
			return "", 0, fmt.Errorf("%s is cut short: it has %d bytes of at least %d", name, has, needed[name])
		}
	}
	if version == 5 {
		err = checkFormats(filepath.Join(folder.Path, formatsName))
	}
	return fmt.Sprintf("BP%d", version), size, err
}

// words has the integers of the index. The library takes no other byte order than its machine's.
var words = source.Words{Width: 8}

// parseIndex returns the version of the format, and the least size of each file that the steps need.
func parseIndex(index []byte, metadata io.ReaderAt) (version byte, needed map[string]int64, err error) {
	const orderAt, versionAt = 36, 37
	if len(index) < headerSize || !bytes.HasPrefix(index, []byte(signature)) {
		return 0, nil, errors.New(indexName + " is not ADIOS2's index")
	}
	version, needed = index[versionAt], map[string]int64{metadataName: 1}
	switch rest := index[headerSize:]; {
	case index[orderAt] != 0:
		return 0, nil, source.Unsupportedf("its numbers are big-endian, and are not read")
	case version == 4: // Each step has a row of eight integers, of which the sixth is the end of its metadata.
		for ; len(rest) >= 64; rest = rest[64:] {
			needed[metadataName] = max(needed[metadataName], words.Int(rest[40:]))
		}
	case version == 5:
		needed[formatsName] = 1
		parseRecords(rest, metadata, needed)
	default:
		return 0, nil, source.Unsupportedf("the format BP%d is not read", version)
	}
	return version, needed, nil
}

// parseRecords reads those of BP5, which each have a letter, a length and some integers. The last may be unfinished.
func parseRecords(rest []byte, metadata io.ReaderAt, needed map[string]int64) {
	var files []int64
	for len(rest) >= 9 && uint64(words.Int(rest[1:])) <= uint64(len(rest)-9) {
		letter, end := rest[0], 9+words.Int(rest[1:])
		var numbers []int64
		for record := rest[9:end]; len(record) >= 8; record = record[8:] {
			numbers = append(numbers, words.Int(record))
		}
		switch rest = rest[end:]; {
		case len(numbers) < 3:
		case letter == 'w': // Three counts come before the data file of each writer.
			files = numbers[3:]
		case letter == 's' && len(files) > 0:
			// The place and size of the metadata, and a count, come before a row for each writer.
			// That ends with the place of its data.
			needed[metadataName] = max(needed[metadataName], numbers[0]+numbers[1])
			width, sizes := (len(numbers)-3)/len(files), make([]int64, len(files))
			if len(rest) == 0 && width == 1 { // Any other step is followed by one that tells where it ends.
				dataSizes(sizes, metadata, numbers[0])
			}
			for i := 0; i < len(files) && width > 0; i++ {
				name := fmt.Sprintf("data.%d", files[i])
				needed[name] = max(needed[name], numbers[3+(i+1)*width-1]+sizes[i])
			}
		}
	}
}

// dataSizes finds how much data each writer has in the step whose metadata is at an offset. That has its size, two
// sizes for each writer, and then a block for each. It leaves sizes alone where the metadata is laid out otherwise.
func dataSizes(sizes []int64, metadata io.ReaderAt, at int64) {
	number := func(at int64) int64 {
		var raw [8]byte
		_, _ = metadata.ReadAt(raw[:], at) // What is not there is 0.
		return words.Int(raw[:])
	}
	// A block has a header, the length of a short list of bits, the place of that within the block, and the size.
	const lengthAt, placeAt, sizeAt = 24, 32, 40
	block := at + 8 + 16*int64(len(sizes))
	for i := range sizes {
		size := number(at + 8 + 8*int64(i))
		length, place := number(block+lengthAt), number(block+placeAt)
		if 0 < length && length < place && place < size {
			sizes[i] = number(block + sizeAt)
		}
		block += size
	}
}

// checkFormats sees that the descriptions of BP5's metadata are whole. Each has two lengths, and then so many bytes.
func checkFormats(path string) error {
	rest, err := os.ReadFile(path)
	for len(rest) > 0 {
		if len(rest) < 16 || max(uint64(words.Int(rest)), uint64(words.Int(rest[8:]))) > uint64(len(rest)) ||
			16+words.Int(rest)+words.Int(rest[8:]) > int64(len(rest)) {
			return errors.New(formatsName + " is cut short")
		}
		rest = rest[16+words.Int(rest)+words.Int(rest[8:]):]
	}
	return err
}
