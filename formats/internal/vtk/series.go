package vtk

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/text"
)

// isSeries reports whether a file is ParaView's list of files and times in JSON, as in NAME.vtu.series.
func isSeries(head []byte) bool {
	has := func(key string) bool { return bytes.Contains(head, []byte(`"`+key+`"`)) }
	return bytes.HasPrefix(head, []byte("{")) && (has("file-series-version") || has("files") && has("time"))
}

// seriesSteps is [document.timeSteps] for a .series file.
func seriesSteps(ctx context.Context, f *source.File) (times []float64, steps [][]entry, err error) {
	if f.Path == "" {
		return nil, nil, source.ErrStream
	}
	data, err := f.Bytes(ctx)
	if err == nil {
		data, err = text.Decode(data)
	}
	if err != nil {
		return nil, nil, err
	}
	var series struct {
		Files []struct {
			Name string
			Time *json.Number
		}
	}
	if err := json.Unmarshal(data, &series); err != nil {
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			return nil, nil, fmt.Errorf("line %d: %w", text.LineAt(data, max(int(syntax.Offset)-1, 0)), err)
		}
		return nil, nil, fmt.Errorf("files must list objects with a name and a time: %w", err)
	}
	byTime := map[float64][]entry{}
	for i, file := range series.Files {
		if file.Name == "" || file.Time == nil {
			return nil, nil, fmt.Errorf("entry %d of files lacks its name or its time", i+1)
		}
		time, err := file.Time.Float64()
		if err != nil {
			return nil, nil, fmt.Errorf("the time %s of %s is not a finite number", file.Time, file.Name)
		}
		byTime[time] = append(byTime[time], entry{path: source.Beside(f.Path, file.Name)})
	}
	if len(byTime) == 0 {
		return nil, nil, errors.New("it names no files")
	}
	return inOrder(byTime)
}

// statedTime returns the time that one file gives itself, as foamToVTK's do, or nil.
func statedTime(m *mesh.Mesh) []float64 {
	for _, f := range m.GlobalFields {
		if f.Name != "TimeValue" || f.Len()*f.Components != 1 || !(math.Abs(f.At(0, 0)) <= math.MaxFloat64) {
			continue
		}
		time := f.At(0, 0)
		if f.Type == "Float32" { // The time 0.1 is meant, and not 0.10000000149.
			time, _ = strconv.ParseFloat(strconv.FormatFloat(time, 'g', -1, 32), 64)
		}
		return []float64{time}
	}
	return nil
}
