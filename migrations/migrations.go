// Package migrations embeds the SQL that builds the database.
package migrations

import "embed"

// Files holds the migrations, named NNN_topic.sql and numbered from 001 without gaps.
//
//go:embed *.sql
var Files embed.FS
