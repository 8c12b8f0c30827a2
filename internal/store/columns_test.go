package store

import (
	"fmt"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/stetwiki/stet/model"
)

type columnFacts struct {
	PrimaryKey bool
	Nullable   bool
}

func TestEveryTableHasOneModelWithItsColumns(t *testing.T) {
	t.Parallel()
	s := openMigrated(t, nil)
	rows, err := s.pool.Query(t.Context(), `
		SELECT c.relname::text, a.attname::text, coalesce(a.attnum = ANY(k.conkey), false), NOT a.attnotnull
		FROM pg_class c
		JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
		LEFT JOIN pg_constraint k ON k.conrelid = c.oid AND k.contype = 'p'
		WHERE c.relnamespace = current_schema()::regnamespace AND c.relkind IN ('r', 'p') AND c.relname NOT LIKE 'river\_%'`)
	must(t, err)
	inDatabase := map[string]map[string]columnFacts{}
	for rows.Next() {
		var table, name string
		var facts columnFacts
		must(t, rows.Scan(&table, &name, &facts.PrimaryKey, &facts.Nullable))
		if inDatabase[table] == nil {
			inDatabase[table] = map[string]columnFacts{}
		}
		inDatabase[table][name] = facts
	}
	must(t, rows.Err())

	inModels := map[string]map[string]columnFacts{}
	for _, table := range allModels {
		if inModels[table.Name] != nil {
			t.Errorf("the table %s has two models", table.Name)
		}
		inModels[table.Name] = map[string]columnFacts{}
		for _, field := range table.Fields {
			// A field that can hold NULL suits both kinds of column.
			nullable := inDatabase[table.Name][field.Name].Nullable && canHoldNull(field.StructField.Type)
			inModels[table.Name][field.Name] = columnFacts{PrimaryKey: field.IsPK, Nullable: nullable}
		}
	}
	if diff := cmp.Diff(inDatabase, inModels); diff != "" {
		t.Errorf("the models differ from the migrated database (-database +models):\n%s", diff)
	}
}

func canHoldNull(fieldType reflect.Type) bool {
	return fieldType.Kind() == reflect.Pointer || fieldType.Kind() == reflect.Slice || fieldType == reflect.TypeFor[hashColumn]()
}

// filled returns a T in which every part, however deep, has a value of its own that is not zero.
func filled[T any]() T {
	var value T
	counter := 0
	fill(reflect.ValueOf(&value).Elem(), &counter)
	return value
}

func fill(value reflect.Value, counter *int) {
	*counter++
	if value.Type() == reflect.TypeFor[time.Time]() {
		value.Set(reflect.ValueOf(time.Unix(int64(*counter), 0)))
		return
	}
	switch value.Kind() {
	case reflect.Float64:
		value.SetFloat(float64(*counter))
	case reflect.Bool:
		value.SetBool(true)
	case reflect.Int, reflect.Int16, reflect.Int32, reflect.Int64:
		value.SetInt(int64(*counter))
	case reflect.Uint8:
		value.SetUint(uint64(*counter%255 + 1))
	case reflect.String:
		value.SetString(fmt.Sprint("text ", *counter))
	case reflect.Pointer:
		value.Set(reflect.New(value.Type().Elem()))
		fill(value.Elem(), counter)
	case reflect.Slice, reflect.Array:
		if value.Kind() == reflect.Slice {
			value.Set(reflect.MakeSlice(value.Type(), 2, 2))
		}
		for i := range value.Len() {
			fill(value.Index(i), counter)
		}
	case reflect.Struct:
		for i := range value.NumField() {
			if value.Field(i).CanSet() {
				fill(value.Field(i), counter)
			}
		}
	default:
		panic("fill has no value for " + value.Type().String())
	}
}

func checkRoundTrip[Row, T any](t *testing.T, columns *columnSet[Row], toModel func(Row) T, toRow func(T) Row) {
	t.Helper()
	row := filled[Row]()
	before := columns.values(row)
	after := columns.values(toRow(toModel(row)))
	for i, name := range columns.names() {
		if !reflect.DeepEqual(before[i], after[i]) {
			t.Errorf("%s.%s: the conversions turn %v into %v", columns.table.Name, name, before[i], after[i])
		}
	}
}

func TestConversionsKeepEveryColumn(t *testing.T) {
	checkRoundTrip(t, pageTable, pageRow.toModel, newPageRow)
	checkRoundTrip(t, revisionColumns, revisionRow.toModel, newRevisionRow)
	checkRoundTrip(t, logTable, logRow.toModel, newLogRow)
	checkRoundTrip(t, namespaceTable, namespaceRow.toModel, newNamespaceRow)
	checkRoundTrip(t, tagTable, tagRow.toModel, newTagRow)
	checkRoundTrip(t, ruleTable, ruleRow.toModel, newRuleRow)
}

// Each full row is read along with a bare one, which must get nothing from the targets that the two share.
func TestPagesAndRevisionsComeBackAsTheyWereWritten(t *testing.T) {
	t.Parallel()
	s := openMigrated(t, nil)
	fullPage := new(filled[model.Page]())
	// These are never stored.
	fullPage.HiddenAuthors = nil //nolint:staticcheck // The deprecated field is filled like any other.
	fullPage.Deferral.ProvisionalID = 0
	fullPage.PendingRisk.Highest.Basis = model.RiskBasis{}
	barePage := &model.Page{ID: fullPage.ID + 1, Title: model.Title{Name: "Bare"}}
	storePages(t, s, fullPage, barePage)
	var pages []*model.Page
	must(t, s.EachPageBatch(t.Context(), 10, func(batch []*model.Page) error {
		pages = append(pages, batch...)
		return nil
	}))
	if diff := cmp.Diff([]*model.Page{fullPage, barePage}, pages); diff != "" {
		t.Errorf("pages (-written +read):\n%s", diff)
	}

	var written []*model.Revision
	for seq := 1; seq <= 4; seq++ {
		revision := model.Revision{CreatedAt: time.Unix(1, 0), Content: model.Content{{}}}
		if seq%2 == 1 {
			revision = filled[model.Revision]()
			revision.Blanked = 0
		}
		revision.ID = model.ID(seq)
		revision.PageID = fullPage.ID
		revision.Seq = seq
		revision.Content[0].Role = model.MainSlot
		written = append(written, &revision)
	}
	must(t, s.Transact(t.Context(), func(tx *Tx) error {
		tx.InsertRevision(written[0], 0, nil)
		tx.InsertRevision(written[1], 0, nil)
		return tx.CopyRevisions(t.Context(), []ImportedRevision{{Revision: written[2]}, {Revision: written[3]}})
	}))
	read, err := s.Ranges(t.Context(), []model.Range{{PageID: fullPage.ID, First: 1, Last: 4}})
	must(t, err)
	if diff := cmp.Diff(written, read[0]); diff != "" {
		t.Errorf("revisions (-written +read):\n%s", diff)
	}

	withNulls := column[int](t, s, `SELECT seq FROM revisions
		WHERE num_nonnulls(main_hash, other_slots, tags, revert, naming) = 0 ORDER BY 1`)
	if want := []int{2, 4}; !slices.Equal(withNulls, want) {
		t.Errorf("the revisions %v store their empty parts as NULL, want %v", withNulls, want)
	}
}
