//go:build unix

// Package pgserver runs a throwaway Postgres from installed binaries, which a
// test can stop, crash and start again on the same port and data.
package pgserver

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"syscall"
	"time"

	"github.com/jackc/pgx/v5"
)

const patience = time.Minute

// Server is one Postgres on loopback. It is not safe for concurrent use.
type Server struct {
	bin      string
	dir      string
	port     int
	password string
	settings []string
	owner    *syscall.Credential // nil unless we are root, whom Postgres refuses

	process *os.Process   // nil while stopped
	exited  chan struct{} // closed when process has gone
}

// New creates an empty cluster and starts it. Close removes it. The error is
// [ErrNotInstalled] when there are no server binaries. Settings such as "fsync=on"
// replace those that are chosen for speed.
func New(ctx context.Context, settings ...string) (*Server, error) {
	bin, err := findBinaries()
	if err != nil {
		return nil, err
	}
	s := &Server{bin: bin, password: rand.Text(), settings: settings}
	if err := s.create(ctx); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

// prepare makes the server's folder with these files in it.
func (s *Server) prepare(files map[string]string) (err error) {
	parent := ""
	if os.Geteuid() == 0 {
		if s.owner, err = unprivilegedUser(); err != nil {
			return err
		}
		parent = "/tmp" // root's TMPDIR may be closed to that user
	}
	if s.dir, err = os.MkdirTemp(parent, "amf-mrl-postgres-"); err != nil {
		return err
	}
	paths := []string{s.dir}
	for name, text := range files {
		path := filepath.Join(s.dir, name)
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			return err
		}
		paths = append(paths, path)
	}
	if s.owner != nil {
		for _, path := range paths {
			if err := os.Chown(path, int(s.owner.Uid), int(s.owner.Gid)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *Server) create(ctx context.Context) (err error) {
	if err := s.prepare(map[string]string{"password": s.password}); err != nil {
		return err
	}
	initdb := s.command("initdb", "-D", "data", "--username=postgres", "--pwfile=password",
		"--auth=scram-sha-256", "--encoding=UTF8", "--locale=C", "--no-sync")
	if out, err := initdb.CombinedOutput(); err != nil {
		return fmt.Errorf("initdb: %w\n%s", err, out)
	}
	if s.port, err = freePort(); err != nil {
		return err
	}
	return s.Start(ctx)
}

// Addr returns the server's host:port, which stays the same across restarts.
func (s *Server) Addr() string { return net.JoinHostPort("127.0.0.1", strconv.Itoa(s.port)) }

// URL returns the superuser's connection URL.
func (s *Server) URL() string {
	return fmt.Sprintf("postgres://postgres:%s@%s/postgres?sslmode=disable", s.password, s.Addr())
}

// Start starts a stopped or killed server, and returns when it takes connections.
func (s *Server) Start(ctx context.Context) error {
	// fsync only guards against the machine's crash: what is committed still survives Kill.
	args := []string{"-D", "data", "-p", strconv.Itoa(s.port)}
	for _, setting := range append([]string{"listen_addresses=127.0.0.1", "unix_socket_directories=", "fsync=off", "max_connections=300"}, s.settings...) {
		args = append(args, "-c", setting)
	}
	return s.run(ctx, s.command("postgres", args...))
}

func (s *Server) run(ctx context.Context, cmd *exec.Cmd) error {
	if s.process != nil {
		return errors.New("postgres is running already")
	}
	log, err := os.Create(s.logPath())
	if err != nil {
		return err
	}
	defer func() { _ = log.Close() }()

	cmd.Stdout, cmd.Stderr = log, log

	started, exited := make(chan error), make(chan struct{})
	go func() {
		defer close(exited)
		// The parent-death signal follows the thread that forked, so that thread must stay.
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		err := cmd.Start()
		started <- err
		if err == nil {
			_ = cmd.Wait()
		}
	}()
	if err := <-started; err != nil {
		return fmt.Errorf("start postgres: %w", err)
	}
	s.process, s.exited = cmd.Process, exited
	if err := s.awaitReady(ctx); err != nil {
		return errors.Join(err, s.Kill())
	}
	return nil
}

func (s *Server) awaitReady(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	for {
		conn, err := pgx.Connect(ctx, s.URL())
		if err == nil {
			return conn.Close(ctx)
		}
		select {
		case <-s.exited:
			log, _ := os.ReadFile(s.logPath())
			return fmt.Errorf("postgres stopped while starting:\n%s", log)
		case <-ctx.Done():
			return fmt.Errorf("postgres did not become ready: %w", err)
		case <-time.After(25 * time.Millisecond):
		}
	}
}

// Stop shuts the server down cleanly, ending its sessions. The data stays.
func (s *Server) Stop() error { return s.end(syscall.SIGINT) }

// Kill crashes the server: every process quits with no checkpoint, and the next
// Start replays the log. SIGKILL would not do, as it leaves the sessions running.
func (s *Server) Kill() error { return s.end(syscall.SIGQUIT) }

// Restart is Stop, if the server is running, and then Start.
func (s *Server) Restart(ctx context.Context) error {
	if err := s.Stop(); err != nil {
		return err
	}
	return s.Start(ctx)
}

// Close ends the server and removes its data.
func (s *Server) Close() error { return errors.Join(s.Kill(), os.RemoveAll(s.dir)) }

func (s *Server) end(signal syscall.Signal) error {
	process := s.process
	if process == nil {
		return nil
	}
	s.process = nil
	if err := process.Signal(signal); err != nil && !errors.Is(err, os.ErrProcessDone) {
		return err
	}
	select {
	case <-s.exited:
		return nil
	case <-time.After(patience):
		return errors.Join(fmt.Errorf("postgres did not stop within %s", patience), process.Kill())
	}
}

// command runs in the server's own folder, since its user may be unable to enter the checkout.
func (s *Server) command(name string, args ...string) *exec.Cmd {
	cmd := exec.Command(filepath.Join(s.bin, name), args...)
	cmd.Dir = s.dir
	cmd.Env = append(os.Environ(), "LC_ALL=C")
	// A group of its own keeps Ctrl-C from stopping Postgres before its users have cleaned up.
	cmd.SysProcAttr = &syscall.SysProcAttr{Credential: s.owner, Setpgid: true}
	dieWithParent(cmd.SysProcAttr)
	return cmd
}

func (s *Server) logPath() string { return filepath.Join(s.dir, "postgres.log") }

func freePort() (int, error) {
	l, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		return 0, err
	}
	return l.Addr().(*net.TCPAddr).Port, l.Close()
}
