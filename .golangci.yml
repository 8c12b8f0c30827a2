version: "2"
linters:
  default: standard
  enable: [bodyclose, depguard, errorlint, misspell, nilerr, unconvert, unparam, usestdlibvars]
  settings:
    depguard:
      rules:
        # Leaves know no database and no wiki.
        leaves:
          list-mode: lax
          files:
            - "${base-path}/model/**"
            - "${base-path}/internal/config/**"
            - "${base-path}/internal/delta/**"
            - "${base-path}/internal/diff/**"
            - "${base-path}/internal/dump/**"
            - "${base-path}/internal/fulltext/**"
            - "${base-path}/internal/language/**"
            - "${base-path}/internal/password/**"
            - "${base-path}/internal/risk/**"
            - "${base-path}/internal/rules/**"
            - "${base-path}/internal/throttle/**"
            - "${base-path}/internal/wikitext/**"
            - "!$test"
          deny: &project
            - { pkg: github.com/stetwiki/stet, desc: imports point down; see docs/architecture.md }
          allow:
            - github.com/stetwiki/stet/model$
            - github.com/stetwiki/stet/internal/language$
        # The embedded database knows nothing of what it holds.
        postgres:
          list-mode: lax
          files:
            - "${base-path}/internal/postgres/**"
            - "!$test"
          deny: *project
          allow:
            - github.com/stetwiki/stet/internal/postgres$
            - github.com/stetwiki/stet/internal/postgres/internal/cluster$
        # What talks to identity providers knows no database and no account.
        providers:
          list-mode: lax
          files:
            - "${base-path}/internal/providers/**"
            - "!$test"
          deny: *project
          allow:
            - github.com/stetwiki/stet/model$
            - github.com/stetwiki/stet/internal/config$
        # What decides is pure.
        deciding:
          list-mode: lax
          files:
            - "${base-path}/internal/policy/**"
            - "${base-path}/internal/site/**"
            - "${base-path}/internal/transclusion/**"
            - "!$test"
          deny: *project
          allow:
            - github.com/stetwiki/stet/model$
            - github.com/stetwiki/stet/internal/config$
            - github.com/stetwiki/stet/internal/diff$
            - github.com/stetwiki/stet/internal/language$
            - github.com/stetwiki/stet/internal/policy$
            - github.com/stetwiki/stet/internal/risk$
            - github.com/stetwiki/stet/internal/rules$
            - github.com/stetwiki/stet/internal/site$
            - github.com/stetwiki/stet/internal/wikitext$
        # What stores checks no rights.
        storing:
          list-mode: lax
          files:
            - "${base-path}/internal/store/**"
            - "${base-path}/internal/feed/**"
            - "!$test"
          deny: *project
          allow:
            - github.com/stetwiki/stet/model$
            - github.com/stetwiki/stet/internal/delta$
            - github.com/stetwiki/stet/internal/store$
        # These work within a transaction of the wiki.
        parts:
          list-mode: lax
          files:
            - "${base-path}/internal/history/**"
            - "${base-path}/internal/pins/**"
            - "${base-path}/internal/scoring/**"
            - "!$test"
          deny: *project
          allow:
            - github.com/stetwiki/stet/model$
            - github.com/stetwiki/stet/internal/policy$
            - github.com/stetwiki/stet/internal/risk$
            - github.com/stetwiki/stet/internal/store$
            - github.com/stetwiki/stet/internal/transclusion$
        # The state machine knows none of its callers.
        wiki:
          list-mode: lax
          files:
            - "${base-path}/internal/wiki/**"
            - "!$test"
          deny: *project
          allow:
            - github.com/stetwiki/stet/model$
            - github.com/stetwiki/stet/internal/config$
            - github.com/stetwiki/stet/internal/diff$
            - github.com/stetwiki/stet/internal/feed$
            - github.com/stetwiki/stet/internal/history$
            - github.com/stetwiki/stet/internal/pins$
            - github.com/stetwiki/stet/internal/policy$
            - github.com/stetwiki/stet/internal/risk$
            - github.com/stetwiki/stet/internal/rules$
            - github.com/stetwiki/stet/internal/scoring$
            - github.com/stetwiki/stet/internal/site$
            - github.com/stetwiki/stet/internal/store$
            - github.com/stetwiki/stet/internal/throttle$
            - github.com/stetwiki/stet/internal/transclusion$
        # Capabilities stand on the wiki, and not on each other. Only reread serves another, the importer.
        capabilities:
          list-mode: lax
          files:
            - "${base-path}/internal/accounts/**"
            - "${base-path}/internal/census/**"
            - "${base-path}/internal/eraser/**"
            - "${base-path}/internal/exporter/**"
            - "${base-path}/internal/follow/**"
            - "${base-path}/internal/importer/**"
            - "${base-path}/internal/integrity/**"
            - "${base-path}/internal/publishing/**"
            - "${base-path}/internal/reread/**"
            - "${base-path}/internal/ruleset/**"
            - "${base-path}/internal/search/**"
            - "${base-path}/internal/triage/**"
            - "!$test"
          deny: *project
          allow:
            - github.com/stetwiki/stet/model$
            - github.com/stetwiki/stet/internal/config$
            - github.com/stetwiki/stet/internal/delta$
            - github.com/stetwiki/stet/internal/dump$
            - github.com/stetwiki/stet/internal/feed$
            - github.com/stetwiki/stet/internal/fulltext$
            - github.com/stetwiki/stet/internal/language$
            - github.com/stetwiki/stet/internal/password$
            - github.com/stetwiki/stet/internal/policy$
            - github.com/stetwiki/stet/internal/providers$
            - github.com/stetwiki/stet/internal/reread$
            - github.com/stetwiki/stet/internal/risk$
            - github.com/stetwiki/stet/internal/rules$
            - github.com/stetwiki/stet/internal/scoring$
            - github.com/stetwiki/stet/internal/site$
            - github.com/stetwiki/stet/internal/store$
            - github.com/stetwiki/stet/internal/throttle$
            - github.com/stetwiki/stet/internal/transclusion$
            - github.com/stetwiki/stet/internal/wiki$
        # A backup is of the database, and needs no running wiki.
        backup:
          list-mode: lax
          files:
            - "${base-path}/internal/backup/**"
            - "!$test"
          deny: *project
          allow:
            - github.com/stetwiki/stet/internal/postgres$
            - github.com/stetwiki/stet/internal/store$
        # These read only through a session.
        views:
          list-mode: lax
          files:
            - "${base-path}/internal/compare/**"
            - "${base-path}/internal/editbase/**"
            - "!$test"
          deny: *project
          allow:
            - github.com/stetwiki/stet/model$
            - github.com/stetwiki/stet/internal/diff$
            - github.com/stetwiki/stet/internal/policy$
            - github.com/stetwiki/stet/internal/wiki$
        # Resolvers get neither the store nor the operator's powers.
        resolvers:
          list-mode: lax
          files:
            - "${base-path}/resolvers/**"
            - "!$test"
          deny: *project
          allow:
            - github.com/stetwiki/stet/model$
            - github.com/stetwiki/stet/resolvers/loaders$
            - github.com/stetwiki/stet/internal/accounts$
            - github.com/stetwiki/stet/internal/compare$
            - github.com/stetwiki/stet/internal/diff$
            - github.com/stetwiki/stet/internal/follow$
            - github.com/stetwiki/stet/internal/ruleset$
            - github.com/stetwiki/stet/internal/search$
            - github.com/stetwiki/stet/internal/wiki$
        # The executor stands on the resolvers.
        graph:
          list-mode: lax
          files:
            - "${base-path}/graph/**"
            - "!$test"
          deny: *project
          allow:
            - github.com/stetwiki/stet/graph/scalars$
            - github.com/stetwiki/stet/model$
            - github.com/stetwiki/stet/resolvers$
            - github.com/stetwiki/stet/resolvers/loaders$
            - github.com/stetwiki/stet/internal/config$
            - github.com/stetwiki/stet/internal/follow$
            - github.com/stetwiki/stet/internal/wiki$
        # api.php has no rules of its own.
        mwapi:
          list-mode: lax
          files:
            - "${base-path}/internal/mwapi/**"
            - "!$test"
          deny: *project
          allow:
            - github.com/stetwiki/stet/model$
            - github.com/stetwiki/stet/internal/accounts$
            - github.com/stetwiki/stet/internal/census$
            - github.com/stetwiki/stet/internal/compare$
            - github.com/stetwiki/stet/internal/config$
            - github.com/stetwiki/stet/internal/diff$
            - github.com/stetwiki/stet/internal/editbase$
            - github.com/stetwiki/stet/internal/exporter$
            - github.com/stetwiki/stet/internal/mwapi/
            - github.com/stetwiki/stet/internal/policy$
            - github.com/stetwiki/stet/internal/search$
            - github.com/stetwiki/stet/internal/wiki$
            - github.com/stetwiki/stet/internal/wikitext$
        # The console's sign-in only carries a provider's answer to the accounts.
        signin:
          list-mode: lax
          files:
            - "${base-path}/internal/signin/**"
            - "!$test"
          deny: *project
          allow:
            - github.com/stetwiki/stet/model$
            - github.com/stetwiki/stet/internal/accounts$
            - github.com/stetwiki/stet/internal/providers$
            - github.com/stetwiki/stet/internal/wiki$
        # Nothing under internal but the server imports a door. This holds for a new package too.
        doors:
          list-mode: lax
          files:
            - "${base-path}/internal/**"
            - "!${base-path}/internal/server/**"
            - "!$test"
          deny:
            - { pkg: github.com/stetwiki/stet/graph, desc: only the server imports a door }
            - { pkg: github.com/stetwiki/stet/resolvers, desc: only the server imports a door }
            - { pkg: github.com/stetwiki/stet/internal/mwapi$, desc: only the server imports a door }
            - { pkg: github.com/stetwiki/stet/internal/server, desc: only the server imports a door }
            - { pkg: github.com/stetwiki/stet/internal/signin, desc: only the server imports a door }
        # SQL lives in the store. A consumer of the feed passes a transaction on to the job queue.
        sql:
          list-mode: lax
          files:
            - "${base-path}/cmd/**"
            - "${base-path}/graph/**"
            - "${base-path}/internal/**"
            - "${base-path}/model/**"
            - "${base-path}/resolvers/**"
            - "!${base-path}/internal/follow/**"
            - "!${base-path}/internal/jobs/**"
            - "!${base-path}/internal/postgres/**"
            - "!${base-path}/internal/store/**"
            - "!$test"
          deny:
            - { pkg: database/sql, desc: SQL lives in the store }
            - { pkg: github.com/jackc/pgx, desc: SQL lives in the store }
            - { pkg: github.com/uptrace/bun, desc: SQL lives in the store }
  exclusions:
    presets: [std-error-handling, common-false-positives]
    paths: [node_modules]
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
