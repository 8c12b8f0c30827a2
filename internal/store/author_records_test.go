package store

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stetwiki/stet/model"
)

// Most authors have a few edits, and a plan that suits them must not read all those of a bot in its every save.
func TestARecordCostsTheSameHoweverManyEditsItsAuthorHas(t *testing.T) {
	s := openMigrated(t, nil)
	page := &model.Page{Title: model.Title{Name: "Mill"}}
	storePages(t, s, page)
	const bot = 1
	_, err := s.pool.Exec(t.Context(), fmt.Sprintf(`
		INSERT INTO revisions (page_id, parent_id, author_id, created_at, seq, namespace, main_size, size_delta, origin,
			minor, bot, is_null, main_model, sha1, summary)
		SELECT %d, 0, CASE WHEN n %% 5 = 0 THEN %d ELSE 2 + n %% 100 END, now() + n * interval '1 minute', n, 0, 0, 0, 0,
			false, false, false, 'text', '', ''
		FROM generate_series(1, 5000) AS n;
		ANALYZE revisions`, page.ID, bot))
	must(t, err)
	for statement, args := range map[*prepared]string{
		selectRecordNow:   fmt.Sprintf(`%d, 20`, bot),
		selectRecordsThen: fmt.Sprintf(`'{0}', '{%d}', '{infinity}', 20`, bot),
		selectEditsAfter:  fmt.Sprintf(`%d, '-infinity', 0, 20`, bot),
	} {
		write(t, s, func(tx *Tx) {
			must(t, tx.Flush(t.Context()))
			_, err := tx.conn.PgConn().Exec(t.Context(), "PREPARE record AS "+statement.sql).ReadAll()
			must(t, err)
			results, err := tx.conn.PgConn().Exec(t.Context(), "EXPLAIN ANALYZE EXECUTE record("+args+"); DEALLOCATE record").ReadAll()
			must(t, err)
			var scan string
			for _, row := range results[0].Rows {
				if line := string(row[0]); strings.Contains(line, " on revisions r ") {
					scan = line
				}
			}
			// PostgreSQL 18 gives the rows with decimals.
			if !strings.Contains(strings.ReplaceAll(scan, ".00 ", " "), "rows=20 loops=1") {
				t.Errorf("to %s takes %q", statement.name, scan)
			}
		})
	}
}
