schema: [schema.graphqls]

exec:
  filename: graph/generated.go
  package: graph

# Inputs and enums. The operations take them as they are, whichever door they came through.
model:
  filename: model/generated.go
  package: model

# Objects are bound to types whose methods take no context: gqlgen starts a goroutine for every field that does.
autobind: [github.com/stetwiki/stet/resolvers]

omit_complexity: true
omit_root_models: true
omit_enum_json_marshalers: true
omit_gqlgen_version_in_file_notice: true
skip_mod_tidy: true
skip_validation: true

models:
  ID: { model: github.com/stetwiki/stet/graph/scalars.ID }
  Int: { model: github.com/stetwiki/stet/graph/scalars.Int }
  String: { model: github.com/stetwiki/stet/graph/scalars.String }
  DateTime: { model: github.com/stetwiki/stet/graph/scalars.DateTime }
  Expiry: { model: github.com/stetwiki/stet/graph/scalars.Expiry }
  JSON: { model: github.com/stetwiki/stet/graph/scalars.JSON }
