package main

import (
	"fmt"

	"github.com/dvb/dvb/workflow"
)

// These are the columns of integrate for a total that is a holonomy.

func angles(t workflow.Total) string {
	if t.Turn == nil {
		return ""
	}
	if len(t.Angles) == 1 {
		return listed("%.10g", t.Angles, nil)
	}
	return listed("%.10g", t.Angles, []int{len(t.Angles)})
}

func berryPhase(t workflow.Total) string {
	if t.Turn == nil {
		return ""
	}
	return optional("%.10g", &t.BerryPhase)
}

func loopDirection(t workflow.Total) []string {
	if t.Turn == nil || t.Start == nil {
		return nil
	}
	start, toward := listed("%.6g", t.Start[:], []int{3}), listed("%.6g", t.Toward[:], []int{3})
	return []string{fmt.Sprintf("from %s toward %s", start, toward)}
}
