//go:build unix && !linux

package pgserver

import "syscall"

// dieWithParent has no portable form; here only Close ends Postgres.
func dieWithParent(*syscall.SysProcAttr) {}
