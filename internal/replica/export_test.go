package replica

// Prod stands for the next tick of the poll interval.
func (r *Replica) Prod() { r.prod() }
