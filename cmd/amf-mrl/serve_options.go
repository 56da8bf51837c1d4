package main

import (
	"errors"
	"io"
	"log/slog"
	"net"
	"strconv"
	"time"

	"github.com/spf13/cobra"
)

type serveOptions struct {
	listen    listenAddress
	db        *database
	demo      bool
	maxStale  staleLimit
	logLevel  *choice
	logFormat *choice
}

func addServeFlags(cmd *cobra.Command) *serveOptions {
	o := &serveOptions{listen: "127.0.0.1:8080", maxStale: staleLimit(5 * time.Minute)}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.Var(&o.listen, "listen", "where to listen; port 0 picks a free one")
	o.db = addDatabaseFlag(cmd)
	flags.BoolVar(&o.demo, "demo", false, "load a small network into an empty store, and print a request to try")
	flags.Var(&o.maxStale, "max-stale", "how long to answer from memory while the database is away")
	o.logLevel = addChoice(cmd, "log-level", "info", "the least that is logged", "debug", "info", "warn", "error")
	o.logFormat = addChoice(cmd, "log-format", "text", "the form of log lines", "text", "json")
	completeFlag(cmd, "listen", "127.0.0.1:8080", ":8080")
	completeFlag(cmd, "max-stale", "30s", "5m", "1h")
	bindVariables(cmd)
	return o
}

func (o *serveOptions) logger(w io.Writer) (*slog.Logger, error) {
	var level slog.Level
	if err := level.UnmarshalText([]byte(o.logLevel.value)); err != nil {
		return nil, err
	}
	options := &slog.HandlerOptions{Level: level}
	if o.logFormat.value == "json" {
		return slog.New(slog.NewJSONHandler(w, options)), nil
	}
	return slog.New(slog.NewTextHandler(w, options)), nil
}

// listenAddress is checked as a flag, so that a malformed one is bad usage and
// an empty one does not come to mean every interface.
type listenAddress string

func (a *listenAddress) String() string { return string(*a) }
func (a *listenAddress) Type() string   { return "host:port" }

func (a *listenAddress) Set(s string) error {
	_, port, err := net.SplitHostPort(s)
	if err != nil {
		return errors.New("must be host:port, such as 127.0.0.1:8080, or :8080 for every interface")
	}
	if _, err := strconv.ParseUint(port, 10, 16); err != nil {
		return errors.New("the port must be a number from 0 to 65535")
	}
	*a = listenAddress(s)
	return nil
}

// staleLimit has a floor, since between two polls a healthy copy is a little behind too.
type staleLimit time.Duration

func (d *staleLimit) String() string { return time.Duration(*d).String() }
func (d *staleLimit) Type() string   { return "duration" }

func (d *staleLimit) Set(s string) error {
	parsed, err := time.ParseDuration(s)
	if err != nil || parsed < time.Second {
		return errors.New("must be at least 1s and have a unit, such as 30s, 5m or 1h")
	}
	*d = staleLimit(parsed)
	return nil
}
