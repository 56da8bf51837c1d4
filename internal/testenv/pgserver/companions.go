//go:build unix

package pgserver

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"syscall"
)

// Tool returns the path of a client of the server's own version, such as "pg_dump".
func (s *Server) Tool(name string) string { return filepath.Join(s.bin, name) }

// Standby copies the server, and starts the copy as its asynchronous streaming standby.
func (s *Server) Standby(ctx context.Context) (*Server, error) {
	standby := &Server{bin: s.bin, password: s.password, settings: s.settings}
	if err := standby.copyFrom(ctx, s); err != nil {
		return nil, errors.Join(err, standby.Close())
	}
	return standby, nil
}

func (s *Server) copyFrom(ctx context.Context, primary *Server) (err error) {
	if err := s.prepare(nil); err != nil {
		return err
	}
	backup := s.command("pg_basebackup", "-D", "data", "--dbname", primary.URL(), "--write-recovery-conf", "--checkpoint=fast", "--no-sync")
	if out, err := backup.CombinedOutput(); err != nil {
		return fmt.Errorf("pg_basebackup: %w\n%s", err, out)
	}
	if s.port, err = freePort(); err != nil {
		return err
	}
	return s.Start(ctx)
}

// Pooler is a PgBouncer in transaction mode.
type Pooler struct{ server *Server }

// Pooler starts the PgBouncer at path in front of all the server's databases, with size connections to each.
func (s *Server) Pooler(ctx context.Context, path string, size int) (*Pooler, error) {
	port, err := freePort()
	if err != nil {
		return nil, err
	}
	p := &Server{bin: filepath.Dir(path), password: s.password, port: port}
	err = p.prepare(map[string]string{
		"users": fmt.Sprintf("\"postgres\" %q\n", s.password),
		"pgbouncer.ini": fmt.Sprintf(`[databases]
* = host=127.0.0.1 port=%d
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = %d
unix_socket_dir =
auth_type = scram-sha-256
auth_file = users
pool_mode = transaction
default_pool_size = %d
`, s.port, port, size),
	})
	if err == nil {
		err = p.run(ctx, p.command(filepath.Base(path), "pgbouncer.ini"))
	}
	pooler := &Pooler{server: p}
	if err != nil {
		return nil, errors.Join(err, pooler.Close())
	}
	return pooler, nil
}

// Addr returns the pooler's host:port.
func (p *Pooler) Addr() string { return p.server.Addr() }

// Close ends the pooler.
func (p *Pooler) Close() error { return errors.Join(p.server.end(syscall.SIGKILL), p.server.Close()) }
