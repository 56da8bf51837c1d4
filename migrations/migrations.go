// Package migrations holds the database schema as numbered SQL files in goose's format.
// A released file is never edited: a change is a further file, under the same number in both folders.
package migrations

import "embed"

// Files has a folder for each database: postgres and sqlite.
//
//go:embed postgres/*.sql sqlite/*.sql
var Files embed.FS
