//go:build unix

package main

import "testing"

func TestSummary(t *testing.T) {
	got := summary("no tshark\tTestWire\nno Postgres\tTestPut/postgres\nno Postgres\tTestGet\nno Postgres\tTestPut/again\n")
	want := "\nSKIPPED, in whole or in part (no Postgres):\n  TestGet\n  TestPut\n" +
		"\nSKIPPED, in whole or in part (no tshark):\n  TestWire\n"
	if got != want {
		t.Errorf("summary = %q, want %q", got, want)
	}
	if got := summary(""); got != "" {
		t.Errorf("summary of no skips = %q, want nothing", got)
	}
}
