package main

import (
	"bufio"
	"io"
	"net/http"
	"path/filepath"
	"strings"
	"testing"
)

func TestServeStreamsOverHTTP2AndEndsItAtShutdown(t *testing.T) {
	s := startServer(t, "--db", filepath.Join(t.TempDir(), "store.db"))
	transport := &http.Transport{Protocols: new(http.Protocols)}
	transport.Protocols.SetUnencryptedHTTP2(true)
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, s.url+"/v1/changes", nil)
	if err != nil {
		t.Fatal(err)
	}
	request.Header.Set("Authorization", "Bearer "+s.adminToken())
	response, err := transport.RoundTrip(request)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = response.Body.Close() }()
	body := bufio.NewReader(response.Body)
	if line, err := body.ReadString('\n'); !strings.HasPrefix(line, "id: ") || response.ProtoMajor != 2 {
		t.Fatalf("over %s: %q, %v", response.Proto, line, err)
	}

	s.stop()
	if rest, err := io.ReadAll(body); err != nil || strings.Contains(s.stderr.String(), "cutting off") {
		t.Errorf("the stream did not end by itself: %q, %v\n%s", rest, err, &s.stderr)
	}
}
