package main

import (
	"bytes"
	"encoding/binary"
	"os/exec"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/amf-mrl/amf-mrl/internal/testenv"
)

// wantDissected has tshark read the messages, and compares each one's fields, joined by "|".
func wantDissected(t *testing.T, messages [][]byte, fields []string, want ...string) {
	t.Helper()
	const magic, version, snapLength, exportedPDU = 0xA1B2C3D4, 4<<16 | 2, 1 << 18, 252
	capture := must(binary.Append(nil, binary.LittleEndian, []uint32{magic, version, 0, 0, snapLength, exportedPDU}))
	for _, m := range messages {
		packet := append([]byte("\x00\x0c\x00\x04ngap\x00\x00\x00\x00"), m...) // the dissector's name, and the end of tags
		capture = must(binary.Append(capture, binary.LittleEndian, []uint32{0, 0, uint32(len(packet)), uint32(len(packet))}))
		capture = append(capture, packet...)
	}
	args := []string{"-n", "-r", "-", "-Y", "not _ws.malformed", "-T", "fields", "-E", "separator=|"}
	for _, name := range fields {
		args = append(args, "-e", name)
	}
	var complaints bytes.Buffer
	tshark := exec.CommandContext(t.Context(), testenv.Require(t, "tshark"), args...)
	tshark.Stdin, tshark.Stderr = bytes.NewReader(capture), &complaints
	out, err := tshark.Output()
	if err != nil {
		t.Fatalf("tshark: %v\n%s", err, &complaints)
	}
	// Later versions of tshark write flags as words.
	got := strings.Fields(strings.NewReplacer("True", "1", "False", "0").Replace(string(out)))
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("tshark, malformed packets left out (-want +got):\n%s\n%x", diff, messages)
	}
}
