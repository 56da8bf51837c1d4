package pgserver

import "syscall"

// dieWithParent ends Postgres even when the test is killed or times out before Close.
func dieWithParent(attr *syscall.SysProcAttr) { attr.Pdeathsig = syscall.SIGQUIT }
