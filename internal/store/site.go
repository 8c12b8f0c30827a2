package store

import (
	"context"

	"github.com/uptrace/bun"

	"github.com/stetwiki/stet/model"
)

// Site is what every server keeps in memory until its version moves on.
type Site struct {
	Version int64
	// Language is that of the first import, and Configured the JSON of PutConfigured.
	Language   string
	Configured []byte
	// ReadUnder is what Configured was when the pages were last read.
	ReadUnder []byte
	// Renamed and Upgraded ask for the pages to be read again.
	Renamed, Upgraded bool
	// Namespaces are those that imports changed or added.
	Namespaces []model.Namespace
	Tags       []model.Tag
	Rules      []model.Rule
	RiskModel  RiskModel
}

// siteRow is the only row of its table.
type siteRow struct {
	bun.BaseModel `bun:"table:site,alias:s"`

	// Single is always true. Asking for it lets the planner use the index.
	Single  bool `bun:",pk"`
	Version int64
	// PrunedThrough is the last position of the feed that is no longer kept.
	PrunedThrough int64
	// Publishing is JSON, and NULL until a server has started.
	Publishing []byte
	// These are those of Site.
	Language          string
	Configured        []byte
	ReadUnder         []byte
	Renamed, Upgraded bool
}

var (
	siteTable  = tableOf[siteRow]()
	scanSite   = newRowScanner(siteTable.targets)
	selectSite = prepare("read the site", siteTable.newSelect().Where(`s.single`))
)

// LoadSite reads the namespaces, tags, rules and model of risk. They are at least as new as the version says.
func (s *Store) LoadSite(ctx context.Context) (site Site, err error) {
	row, err := queryFirst(ctx, &s.Reader, scanSite, selectSite.with())
	if err != nil {
		return Site{}, err
	}
	site = Site{
		Version: row.Version, Language: row.Language, Configured: row.Configured, ReadUnder: row.ReadUnder,
		Renamed: row.Renamed, Upgraded: row.Upgraded,
	}
	site.Namespaces, err = queryAll(ctx, &s.Reader, scanNamespace, selectNamespaces.with())
	if err != nil {
		return Site{}, err
	}
	// The rules are read before the tags: every tag that a rule names was there before it.
	site.Rules, err = s.Rules(ctx)
	if err != nil {
		return Site{}, err
	}
	site.Tags, err = queryAll(ctx, &s.Reader, scanTag, selectTags.with())
	if err != nil {
		return Site{}, err
	}
	site.RiskModel, err = s.RiskModelInForce(ctx)
	if err != nil {
		return Site{}, err
	}
	return site, nil
}

var selectSiteVersion = prepare("read the site's version", siteTable.selectExpr(`s.version`).Where(`s.single`))

// SiteVersion returns a number that grows whenever the namespaces, tags, rules or model of risk change.
func (r *Reader) SiteVersion(ctx context.Context) (int64, error) {
	return queryFirst(ctx, r, scanValue[int64], selectSiteVersion.with())
}

// raiseSiteVersion goes before every write of a tag, a rule or the model of risk, so that all servers hear of it.
var raiseSiteVersion = prepare("raise the site's version", siteTable.newUpdate().Set(`version = version + 1`).Where(`s.single`))

var (
	selectPublishing = prepare("read the settings of the last start", siteTable.selectExpr(`s.publishing`).Where(`s.single`))
	updatePublishing = prepare("store the settings of this start", siteTable.newUpdate().Set(`publishing = $1`).Where(`s.single`))
)

// Publishing returns what PutPublishing stored last, or nil.
func (r *Reader) Publishing(ctx context.Context) ([]byte, error) {
	return queryFirst(ctx, r, scanValue[[]byte], selectPublishing.with())
}

// PutPublishing stores, as JSON, the settings that decide what readers get.
func (tx *Tx) PutPublishing(settings []byte) { tx.queue(updatePublishing, settings) }
