//go:build unix

// Command withpostgres runs a test command with TEST_DATABASE_URL set, starting a
// throwaway Postgres if it is not, and then says which tests were skipped.
//
//	go run ./scripts/withpostgres go test ./...
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"os/signal"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/amf-mrl/amf-mrl/internal/testenv"
	"github.com/amf-mrl/amf-mrl/internal/testenv/pgserver"
)

func main() {
	if len(os.Args) < 2 {
		fmt.Fprintln(os.Stderr, "usage: withpostgres COMMAND [ARG...]")
		os.Exit(2)
	}
	if err := run(os.Args[1], os.Args[2:]); err != nil {
		fmt.Fprintln(os.Stderr, "withpostgres:", err)
		os.Exit(1)
	}
}

func run(name string, args []string) (err error) {
	// SIGPIPE too, so that `make test | head` leaves nothing behind.
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGPIPE)
	defer stop()

	url := os.Getenv(testenv.DatabaseVar)
	if url != "" {
		fmt.Println("Postgres: the one in", testenv.DatabaseVar)
	} else {
		server, startErr := pgserver.New(ctx)
		switch {
		case startErr == nil:
			defer func() { err = errors.Join(err, server.Close()) }()
			url = server.URL()
			fmt.Println("Postgres: a throwaway one on", server.Addr())
		case errors.Is(startErr, pgserver.ErrNotInstalled) && !testenv.InCI():
			fmt.Printf("Postgres: none, so its tests are skipped: %v, and %s is not set\n", startErr, testenv.DatabaseVar)
		default:
			return startErr
		}
	}

	skips, err := os.CreateTemp("", "amf-mrl-skips-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, skips.Close(), os.Remove(skips.Name())) }()

	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Env = append(os.Environ(), testenv.DatabaseVar+"="+url, testenv.SkipLogVar+"="+skips.Name())
	cmd.Stdin, cmd.Stdout, cmd.Stderr = os.Stdin, os.Stdout, os.Stderr
	cmd.Cancel = func() error { return cmd.Process.Signal(os.Interrupt) }
	cmd.WaitDelay = 10 * time.Second
	runErr := cmd.Run()

	log, err := io.ReadAll(skips)
	fmt.Print(summary(string(log)))
	return errors.Join(runErr, err)
}

// summary groups the skip log by reason, naming each top-level test once.
func summary(log string) string {
	tests := map[string][]string{}
	for line := range strings.Lines(log) {
		reason, test, _ := strings.Cut(strings.TrimSpace(line), "\t")
		test, _, _ = strings.Cut(test, "/")
		tests[reason] = append(tests[reason], test)
	}
	var b strings.Builder
	for _, reason := range slices.Sorted(maps.Keys(tests)) {
		fmt.Fprintf(&b, "\nSKIPPED, in whole or in part (%s):\n", reason)
		for _, test := range slices.Compact(slices.Sorted(slices.Values(tests[reason]))) {
			fmt.Fprintf(&b, "  %s\n", test)
		}
	}
	return b.String()
}
