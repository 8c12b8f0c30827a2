package store

import (
	"context"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/stetwiki/stet/model"
)

const pageColumns = `p.id, p.namespace, p.name, p.deleted, p.latest_id, p.latest_seq, p.latest_size,
	p.accepted_id, p.accepted_seq, p.accepted_size, p.top_level, p.pending_since, p.marked_seq, p.covered_seq,
	p.redirect, p.categories, p.accepted_redirect, p.accepted_categories, p.hidden_authors,
	p.default_version, p.restriction, p.stabilization_expires, p.edit_protection, p.move_protection,
	p.protection_expires, p.deferral_kind, p.deferral_since, p.deferral_problems, p.provisional_id`

func scanPage(rows pgx.Rows) (*model.Page, error) {
	p := &model.Page{}
	return p, rows.Scan(idOf(&p.ID), &p.Title.Namespace, &p.Title.Name, &p.Deleted,
		idOf(&p.Latest.ID), &p.Latest.Seq, &p.Latest.Size, idOf(&p.Accepted.ID), &p.Accepted.Seq, &p.Accepted.Size,
		&p.TopLevel, &p.PendingSince, &p.MarkedSeq, &p.CoveredSeq,
		&p.Links.Redirect, &p.Links.Categories, &p.AcceptedLinks.Redirect, &p.AcceptedLinks.Categories, &p.HiddenAuthors,
		(*string)(&p.Stabilization.Default), &p.Stabilization.Restriction, &p.Stabilization.ExpiresAt,
		&p.Protection.Edit, &p.Protection.Move, &p.Protection.ExpiresAt,
		(*string)(&p.Deferral.Kind), &p.Deferral.Since, &p.Deferral.Problems, idOf(&p.Deferral.ProvisionalID))
}

// Pages finds pages by id, deleted ones too.
func (r *Reader) Pages(ctx context.Context, ids []model.ID) (map[model.ID]*model.Page, error) {
	id := func(p *model.Page) model.ID { return p.ID }
	if found, ok := among(r.ahead.pages, ids, id); ok {
		return found, nil
	}
	return keyed(ctx, r, scanPage, id, fixed(`SELECT `+pageColumns+` FROM pages p WHERE p.id = ANY($1)`, ints(ids)))
}

// PagesByTitle finds the pages that have these titles now.
func (r *Reader) PagesByTitle(ctx context.Context, titles []model.Title) (map[model.Title]*model.Page, error) {
	title := func(p *model.Page) model.Title { return p.Title }
	if found, ok := among(r.ahead.pages, titles, title); ok && !r.ahead.pages[0].Deleted {
		return found, nil
	}
	namespaces, names := make([]int, len(titles)), make([]string, len(titles))
	for i, title := range titles {
		namespaces[i], names[i] = title.Namespace, title.Name
	}
	return keyed(ctx, r, scanPage, title,
		fixed(`SELECT `+pageColumns+` FROM unnest($1::integer[], $2::text[]) AS t (namespace, name), LATERAL (
			SELECT * FROM pages WHERE namespace = t.namespace AND name = t.name AND NOT deleted LIMIT 1) p`, namespaces, names))
}

// Locator names a page by exactly one of its id, its title or one of its revisions.
type Locator struct {
	PageID     model.ID
	Title      model.Title
	RevisionID model.ID
}

func (l Locator) where() (string, []any) {
	switch {
	case l.Title.Name != "":
		return `p.namespace = $1 AND p.name = $2 AND NOT p.deleted`, []any{l.Title.Namespace, l.Title.Name}
	case l.RevisionID != 0:
		return `p.id = (SELECT page_id FROM revisions WHERE id = $1)`, []any{int64(l.RevisionID)}
	}
	return `p.id = $1`, []any{int64(l.PageID)}
}

// Opened is a page with what most operations go on to need.
type Opened struct {
	// Page is nil if there is none.
	Page *model.Page
	// Recent are its newest revisions, as many as save the usual operation a further read.
	Recent []*model.Revision
	// These ids are reserved if a lock was taken, so that writing need not wait to learn them.
	NextRevisionID model.ID
	NextLogIDs     [2]model.ID
}

// OpenPage reads a page, deleted or not. With lock, it first takes the page's row until the transaction ends.
func (tx *Tx) OpenPage(ctx context.Context, at Locator, lock bool) (opened Opened, err error) {
	where, args := at.where()
	selectPage := `SELECT ` + pageColumns + ` FROM pages p WHERE ` + where
	if lock {
		selectPage += ` FOR NO KEY UPDATE`
	}
	tx.queue(fixed(selectPage, args...), func(rows pgx.Rows) (err error) {
		opened.Page, err = scanPage(rows)
		return err
	})
	if lock {
		tx.queueRow(fixed(nextRevisionID+`, nextval('log_id_seq'), nextval('log_id_seq')`),
			idOf(&opened.NextRevisionID), idOf(&opened.NextLogIDs[0]), idOf(&opened.NextLogIDs[1]))
	}
	opened.Recent, err = all(ctx, &tx.Reader, scanRevision, fixed(`SELECT `+revisionColumns+` FROM revisions r
		WHERE r.page_id = (SELECT p.id FROM pages p WHERE `+where+`) ORDER BY r.seq DESC LIMIT 16`, args...))
	// Without a lock, or without a page to lock, the second statement can be ahead of the first.
	opened.Recent = slices.DeleteFunc(opened.Recent, func(r *model.Revision) bool {
		return opened.Page == nil || r.PageID != opened.Page.ID || r.Seq > opened.Page.Latest.Seq
	})
	return opened, err
}

// LockForMove takes a page and the holder of its new title, in an order that opposing moves share.
func (tx *Tx) LockForMove(id model.ID, to model.Title) {
	tx.exec(`SELECT FROM pages WHERE id IN ($1, (SELECT id FROM pages WHERE namespace = $2 AND name = $3 AND NOT deleted))
		ORDER BY id FOR NO KEY UPDATE`, int64(id), to.Namespace, to.Name)
}

// CreatePage claims a title. The page has no revision until UpdatePage gives it one.
func (tx *Tx) CreatePage(ctx context.Context, title model.Title) (model.ID, error) {
	return one(ctx, &tx.Reader, scalar[model.ID],
		fixed(`INSERT INTO pages (namespace, name) VALUES ($1, $2) RETURNING id`, title.Namespace, title.Name))
}

// UpdatePage writes a locked page, and whatever repeats a part of it that changed.
func (tx *Tx) UpdatePage(old, p *model.Page) {
	id := int64(p.ID)
	tx.exec(`UPDATE pages SET namespace = $2, name = $3, deleted = $4, latest_id = $5, latest_seq = $6, latest_size = $7,
		accepted_id = $8, accepted_seq = $9, accepted_size = $10, top_level = $11, pending_since = $12,
		marked_seq = $13, covered_seq = $14, redirect = $15, categories = $16, accepted_redirect = $17,
		accepted_categories = $18, hidden_authors = $19, default_version = $20, restriction = $21,
		stabilization_expires = $22, edit_protection = $23, move_protection = $24, protection_expires = $25,
		deferral_kind = $26, deferral_since = $27, deferral_problems = $28, provisional_id = $29 WHERE id = $1`,
		id, p.Title.Namespace, p.Title.Name, p.Deleted, int64(p.Latest.ID), p.Latest.Seq, p.Latest.Size,
		int64(p.Accepted.ID), p.Accepted.Seq, p.Accepted.Size, p.TopLevel, p.PendingSince,
		p.MarkedSeq, p.CoveredSeq, p.Links.Redirect, orNull(p.Links.Categories), p.AcceptedLinks.Redirect,
		orNull(p.AcceptedLinks.Categories), orNull(ints(p.HiddenAuthors)), string(p.Stabilization.Default),
		p.Stabilization.Restriction, p.Stabilization.ExpiresAt, p.Protection.Edit, p.Protection.Move, p.Protection.ExpiresAt,
		string(p.Deferral.Kind), p.Deferral.Since, orNull(p.Deferral.Problems), int64(p.Deferral.ProvisionalID))

	if old.Title.Namespace != p.Title.Namespace || old.Deleted != p.Deleted {
		tx.exec(`UPDATE revisions SET namespace = $2, deleted = $3 WHERE page_id = $1`, id, p.Title.Namespace, p.Deleted)
	}
	before, after := indexedCategories(old), indexedCategories(p)
	if slices.Equal(before, after) && old.Title == p.Title && model.SameTime(old.PendingSince, p.PendingSince) {
		return
	}
	if len(before) > 0 {
		tx.exec(`DELETE FROM page_categories WHERE page_id = $1`, id)
	}
	if len(after) > 0 {
		tx.exec(`INSERT INTO page_categories (page_id, category, namespace, name, pending_since)
			SELECT $1, unnest($2::text[]), $3, $4, $5`, id, after, p.Title.Namespace, p.Title.Name, p.PendingSince)
	}
}

func indexedCategories(p *model.Page) []string {
	categories := slices.Concat(p.Links.Categories, p.AcceptedLinks.Categories)
	slices.Sort(categories)
	return slices.Compact(categories)
}

// LapsedPages finds pages whose stabilization or protection has expired and is still stored.
func (r *Reader) LapsedPages(ctx context.Context, now time.Time) ([]model.ID, error) {
	return all(ctx, r, scalar[model.ID], fixed(`SELECT id FROM pages WHERE stabilization_expires <= $1
		UNION SELECT id FROM pages WHERE protection_expires <= $1`, now))
}
