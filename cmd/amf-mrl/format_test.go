package main

import (
	"strings"
	"testing"
)

func TestDraftFlags(t *testing.T) {
	const hex = "2000f1100400f11020000000ea6140025000"
	draft := []string{"--protocol", "xnap", "--draft", "additional-rat", "--draft-id", "60001"}
	text := succeed(t, hex, append([]string{"decode"}, draft...)...)
	if got := succeed(t, text, append([]string{"encode"}, draft...)...); got != hex+"\n" {
		t.Errorf("encode gave %q from %s", got, text)
	}
	execute(t, text, "encode", "--protocol", "xnap").wantFailure(t, exitData, "additional")
	execute(t, text, "encode", "--protocol", "xnap", "--draft", "additional-rat").wantFailure(t, exitUsage, "--draft-id")
}

func TestFormFlag(t *testing.T) {
	const list = `{"servingPlmn":"001-01"}`
	if got := succeed(t, list, "encode", "--protocol", "ngap", "--form", "protocolie"); got != "002440040000f110\n" {
		t.Errorf("the protocol IE is %q", got)
	}
	encoded := succeed(t, list, "encode", "--protocol", "ngap", "--form", "pcap")
	composed := succeed(t, `{"subscription":{"supi":"001010000000001"},"context":`+list+`}`, "compose", "--form", "pcap")
	if encoded != composed || !strings.Contains(encoded, "\x00\x24\x40\x04\x00\x00\xf1\x10") {
		t.Errorf("captures:\n%x\n%x", encoded, composed)
	}
}
