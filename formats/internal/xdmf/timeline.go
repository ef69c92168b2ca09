package xdmf

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/limits"
)

// A timeStep is a time. Its repeat counts the earlier grids of a collection that have the same time.
type timeStep struct {
	time   float64
	repeat int
}

// A timeline sorts the uniform grids of a file into time steps.
type timeline struct {
	*loader
	store *store
	// always holds the grids without a time, which are part of every step.
	always []*element
	at     map[timeStep][]*element
	steps  []timeStep
	notes  []string
}

func newTimeline(l *loader, grids []*element) (*timeline, error) {
	t := &timeline{loader: l, store: l.newStore(), at: map[timeStep][]*element{}}
	defer t.store.close()
	for _, g := range grids {
		if err := t.add(g, nil, 0); err != nil {
			return nil, err
		}
	}
	t.steps = slices.SortedFunc(maps.Keys(t.at), func(a, b timeStep) int {
		return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(a.repeat, b.repeat))
	})
	return t, limits.AtMost("time steps", len(t.steps), limits.MaxSteps)
}

func (t *timeline) times() (times []float64) {
	for _, step := range t.steps {
		times = append(times, step.time)
	}
	return times
}

func (t *timeline) gridsAt(step int) []*element {
	if t.steps == nil {
		return t.always
	}
	return slices.Concat(t.always, t.at[t.steps[step]])
}

// add files the grids in g under when, which is nil outside a time step.
func (t *timeline) add(g *element, when *timeStep, depth int) error {
	if err := t.spend(len(g.children), depth); err != nil {
		return g.errorf("%w", err)
	}
	kind, children := g.keyword("uniform", "GridType"), g.all("Grid")
	if kind == "collection" && g.keyword("", "CollectionType") == "temporal" {
		return t.addSteps(g, children, depth)
	}
	if when == nil {
		time, timed, err := timeOf(g)
		if err != nil {
			return err
		} else if timed {
			when = &timeStep{time: time}
		}
	}
	switch {
	case kind == "subset":
		t.notes = append(t.notes, "the grid "+text.Quote([]byte(g.title()))+" is a Subset of another, and is left out")
	case kind != "uniform" || children != nil && g.one("Geometry") == nil:
		for _, child := range children {
			if err := t.add(child, when, depth+1); err != nil {
				return err
			}
		}
	case when == nil:
		t.always = append(t.always, g)
	default:
		t.at[*when] = append(t.at[*when], g)
	}
	return nil
}

// addSteps files the grids of a temporal collection.
// One with no time gets it from the collection, or else its position.
func (t *timeline) addSteps(g *element, children []*element, depth int) error {
	listed, err := t.listedTimes(g, len(children))
	if err != nil {
		return err
	}
	repeats := map[float64]int{}
	for i, child := range children {
		time, timed, err := timeOf(child)
		if inner := child.one("Grid"); !timed && err == nil && inner != nil {
			time, timed, err = timeOf(inner)
		}
		if err != nil {
			return err
		} else if !timed {
			time = listed[i]
		}
		if err := t.add(child, &timeStep{time, repeats[time]}, depth+1); err != nil {
			return err
		}
		repeats[time]++
	}
	return nil
}

// listedTimes returns the times that a collection gives its n grids: a list, or a start, a stride and a count.
func (t *timeline) listedTimes(g *element, n int) ([]float64, error) {
	start, stride := 0.0, 1.0
	if e := g.one("Time"); e != nil && e.one("DataItem") != nil {
		a, err := t.store.child(e)
		values, kind := a.reals(), e.keyword("list", "TimeType", "Type")
		switch {
		case err != nil:
			return nil, err
		case slices.ContainsFunc(values, notFinite):
			return nil, e.errorf("has a time that is not finite")
		case kind == "list" && len(values) >= n:
			return values, nil
		case kind == "hyperslab" && len(values) == 3:
			start, stride = values[0], values[1]
		case kind != "range":
			return nil, e.errorf("has %d numbers as the %s of times for %d grids", len(values), kind, n)
		}
	}
	times := make([]float64, n)
	for i := range times {
		times[i] = start + float64(i)*stride
	}
	return times, nil
}

func timeOf(g *element) (time float64, timed bool, err error) {
	e := g.one("Time")
	if e == nil || e.keyword("", "Value") == "" {
		return 0, false, nil
	}
	value := []byte(e.keyword("", "Value"))
	time, timed = text.ParseFloat(value)
	if !timed || notFinite(time) {
		return 0, false, e.errorf("the Value %s is not a finite number", text.Quote(value))
	}
	return time, true, nil
}

func notFinite(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }
