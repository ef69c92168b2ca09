//go:build interop

package main

import "testing"

// TestInteropScripts runs the command beside real Gmsh, Open MPI and ParaView.
func TestInteropScripts(t *testing.T) { runScripts(t, "testdata/interop") }

func TestInteropCommandsInTheDocs(t *testing.T) { runPages(t, true) }
