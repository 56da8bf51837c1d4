package main

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// TestMain keeps the developer's own settings out of the commands under test.
func TestMain(m *testing.M) {
	for _, flag := range []string{"listen", "db", "demo", "max-stale", "log-level", "log-format", "admin-token"} {
		_ = os.Unsetenv(variableFor(flag))
	}
	m.Run()
}

type result struct {
	code           exitCode
	stdout, stderr string
}

func execute(t *testing.T, stdin string, args ...string) result {
	t.Helper()
	var stdout, stderr bytes.Buffer
	code := run(t.Context(), args, strings.NewReader(stdin), &stdout, &stderr)
	return result{exitCode(code), stdout.String(), stderr.String()}
}

// succeed returns the standard output of a command that must exit with 0.
func succeed(t *testing.T, stdin string, args ...string) string {
	t.Helper()
	r := execute(t, stdin, args...)
	if r.code != 0 {
		t.Fatalf("%q: exit code %d: %s", args, r.code, r.stderr)
	}
	return r.stdout
}

func (r result) wantFailure(t *testing.T, code exitCode, message string) {
	t.Helper()
	if r.code != code || !strings.Contains(r.stderr, message) || r.stdout != "" {
		t.Errorf("got %+v; want exit code %d, no output and an error with %q", r, code, message)
	}
}

func tempFile(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "input.json")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestFailuresHaveAnExitCodeAndACause(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, c := range []struct {
		args, stdin string
		code        exitCode
		message     string
	}{
		{"encod", "", exitUsage, "encode"},
		{"encode", "{}", exitUsage, `"protocol" not set`},
		{"encode --protocol ranap", "{}", exitUsage, "ngap, xnap, s1ap, x2ap"},
		{"compose a.json b.json", "", exitUsage, "at most 1"},
		{"compose --pretty", "", exitUsage, "--pretty"},
		{"serve now", "", exitUsage, "now"},
		{"serve --listen 8080", "", exitUsage, "host:port"},
		{"serve --listen=", "", exitUsage, "host:port"},
		{"serve --listen 127.0.0.1:99999", "", exitUsage, "65535"},
		{"serve --max-stale 0s", "", exitUsage, "at least 1s"},
		{"token", "", exitUsage, "create, list or revoke"},
		{"token delete", "", exitUsage, "delete"},
		{"token create amf-1", "", exitUsage, `"role" not set`},
		{"token create amf-1 --role root", "", exitUsage, "amf, viewer, admin"},
		{"completion csh", "", exitUsage, "csh"},

		{"compose", " \n", exitData, "standard input is empty"},
		{"compose", "{\n\"S\xFCd\"", exitData, "line 2: byte 0xFC"},
		{"compose", `{"subscription": {"supi": "imsi-001010000000001", "plmns": {"*": {"ratRestriction": []}}},
			"context": {"servingPlmn": "001-01"}}`, exitData, `did you mean "ratRestrictions"`},
		{"compose", `{"subscription": {"supi": "imsi-001010000000001", "profile": "campus"},
			"context": {"servingPlmn": "001-01"}}`, exitData, "campus"},
		{"compose", `{"subscription": {"supi": "imsi-001010000000001", "plmns": {"*": {"barred": true}}},
			"policy": {"strict": true}, "context": {"servingPlmn": "001-01"}}`, exitData, "PLMN"},
		{"encode --protocol ngap", `{"servingPlmn": "1-1"}`, exitData, "/servingPlmn"},
		{"decode --protocol ngap 0000f1", "", exitData, "amf-mrl: "},
		{"decode --protocol ngap 0000f11g", "", exitData, "hex"},

		{"compose missing.json", "", exitEnvironment, "missing.json"},
		{"token list", "", exitEnvironment, "no such file"},
		{"serve --listen 127.0.0.1:0 --db missing/amf-mrl.db", "", exitEnvironment, "missing"},
	} {
		t.Run(c.args, func(t *testing.T) {
			execute(t, c.stdin, strings.Fields(c.args)...).wantFailure(t, c.code, c.message)
		})
	}
	if left, _ := filepath.Glob("*"); len(left) > 0 {
		t.Errorf("failed commands left %q behind", left)
	}
}

func TestCompletion(t *testing.T) {
	for args, want := range map[string]string{
		"decode --protocol":   "ngap\nxnap\ns1ap\nx2ap\n",
		"serve --log-format":  "text\njson\n",
		"token create --role": "amf\nviewer\nadmin\n",
	} {
		got := succeed(t, "", append(strings.Fields("__complete "+args), "")...)
		if !strings.HasPrefix(got, want) {
			t.Errorf("%s completes to %q, want %q", args, got, want)
		}
	}
	for _, shell := range []string{"bash", "zsh", "fish", "powershell"} {
		if script := succeed(t, "", "completion", shell); !strings.Contains(script, shell+" completion") {
			t.Errorf("the script for %s begins %.60q", shell, script)
		}
	}
}

func TestVersion(t *testing.T) {
	version = "v1.2.3"
	t.Cleanup(func() { version = "" })
	for _, arg := range []string{"version", "--version"} {
		if got := succeed(t, "", arg); !strings.HasPrefix(got, "amf-mrl v1.2.3 (go") {
			t.Errorf("%s printed %q", arg, got)
		}
	}
}
