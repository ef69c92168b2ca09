// Package pipeline is the one way through the program:
//
//	source ──▶ steps ──▶ analysis ──▶ sink
//
// A [Source] is opened as an [Input]. Each of its time steps goes through the steps of steps.go, in their one order,
// and comes out as a [Frame]. An analysis says what it does with one frame; [Input.Each] is the loop over time, and
// package parts has the loop over parts. What depends on the geometry alone is made once, by [Keep].
package pipeline
