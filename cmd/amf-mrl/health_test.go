package main

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"io"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"testing"
)

func TestHealthFindsTheServerByItsVariable(t *testing.T) {
	s := startServer(t, "--db", filepath.Join(t.TempDir(), "health.db"))
	port := s.url[strings.LastIndex(s.url, ":"):]
	for _, host := range []string{"", "0.0.0.0", "[::]", "127.0.0.1"} {
		t.Setenv("AMF_MRL_LISTEN", host+port)
		if got := succeed(t, "", "health"); !strings.HasPrefix(got, "ready at revision ") {
			t.Errorf("on %s it printed %q", host+port, got)
		}
	}
	s.stop()
	execute(t, "", "health").wantFailure(t, exitEnvironment, "no answer from http://127.0.0.1"+port)
	execute(t, "", "health", "--listen", ":0").wantFailure(t, exitUsage, "real port")
}

func TestHealthTellsAnswersApart(t *testing.T) {
	for _, c := range []struct {
		status     int
		body, want string
		code       exitCode
	}{
		{200, `{"status": "ready", "revision": 7, "stale": true}`, "revision 7, but stale", 0},
		{503, `{"cause": "DATA_TOO_STALE", "detail": "away too long"}`, "not ready: away too long", exitEnvironment},
		{200, `<html>`, "not as amf-mrl does", exitEnvironment},
		{302, ``, "answered 302", exitEnvironment},
	} {
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Location", "/elsewhere")
			w.WriteHeader(c.status)
			_, _ = io.WriteString(w, c.body)
		}))
		got := execute(t, "", "health", "--listen", server.Listener.Addr().String())
		server.Close()
		if got.code != c.code || !strings.Contains(got.stdout+got.stderr, c.want) {
			t.Errorf("for %d %s got %+v; want exit code %d and %q", c.status, c.body, got, c.code, c.want)
		}
	}
}

func TestHealthSpeaksTLSWhenThereIsACertificate(t *testing.T) {
	server := httptest.NewTLSServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		_, _ = io.WriteString(w, `{"status": "ready", "revision": 3}`)
	}))
	defer server.Close()
	t.Setenv("AMF_MRL_LISTEN", server.Listener.Addr().String())
	execute(t, "", "health").wantFailure(t, exitEnvironment, "--tls-cert")
	t.Setenv("AMF_MRL_TLS_CERT", "server.pem")
	if got := succeed(t, "", "health"); got != "ready at revision 3\n" {
		t.Errorf("it printed %q", got)
	}
}

func TestHealthShowsItsCertificateWhenAsked(t *testing.T) {
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		_, _ = io.WriteString(w, `{"status": "ready", "revision": 3}`)
	}))
	server.TLS = &tls.Config{ClientAuth: tls.RequireAnyClientCert}
	server.StartTLS()
	defer server.Close()
	key, err := x509.MarshalPKCS8PrivateKey(server.TLS.Certificates[0].PrivateKey)
	if err != nil {
		t.Fatal(err)
	}
	asPEM := func(kind string, der []byte) string {
		return tempFile(t, string(pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der})))
	}
	t.Setenv("AMF_MRL_LISTEN", server.Listener.Addr().String())
	t.Setenv("AMF_MRL_TLS_CERT", asPEM("CERTIFICATE", server.Certificate().Raw))
	execute(t, "", "health").wantFailure(t, exitEnvironment, "no answer")
	t.Setenv("AMF_MRL_TLS_KEY", asPEM("PRIVATE KEY", key))
	succeed(t, "", "health")
}
