// Package compose turns a subscription, its profile and the operator's policy
// into the restriction list for one request. It does no I/O and reads no clock:
// the same input always gives the same list.
//
// Nothing is lost silently. Whatever the subscriber is barred from is either
// barred by the list or named in Result.Unenforced.
package compose
