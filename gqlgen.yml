# Run `go generate ./...`, and never gqlgen alone: graph/generate binds one argument, and graph/fields.go rewrites the output.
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
  ID: { model: [github.com/stetwiki/stet/graph/scalars.ID, github.com/stetwiki/stet/graph/scalars.NodeID] }
  Int: { model: github.com/stetwiki/stet/graph/scalars.Int }
  String: { model: github.com/stetwiki/stet/graph/scalars.String }
  DateTime: { model: github.com/stetwiki/stet/graph/scalars.DateTime }
  Expiry: { model: github.com/stetwiki/stet/graph/scalars.Expiry }
  JSON: { model: github.com/stetwiki/stet/graph/scalars.JSON }
  RollbackInput:
    extraFields:
      SummaryHasVariables:
        type: bool
        description: SummaryHasVariables asks for $1 to $6 in Summary to be filled in, as api.php does.
  Namespace: { model: github.com/stetwiki/stet/model.Namespace }
  Deferral: { model: github.com/stetwiki/stet/model.Deferral }
  Watch: { model: github.com/stetwiki/stet/model.Watch }
  Conflict: { model: github.com/stetwiki/stet/model.Conflict }
  Promotion: { model: github.com/stetwiki/stet/model.Promotion }
  Criterion: { model: github.com/stetwiki/stet/model.Criterion }
  Group: { model: github.com/stetwiki/stet/model.Group }
  Block: { model: github.com/stetwiki/stet/model.Block }
  Token: { model: github.com/stetwiki/stet/model.Token }
  IssuedToken: { model: github.com/stetwiki/stet/model.IssuedToken }
  ReviewDay: { model: github.com/stetwiki/stet/model.ReviewDay }
  Tag: { model: github.com/stetwiki/stet/model.Tag }
  Rule: { model: github.com/stetwiki/stet/model.Rule }
  PageInfo: { model: github.com/stetwiki/stet/model.PageInfo }
  PageAbilities: { model: github.com/stetwiki/stet/internal/wiki.Abilities }
  EditPayload: { model: github.com/stetwiki/stet/resolvers.Payload }
  RollbackPayload: { model: github.com/stetwiki/stet/resolvers.Payload }
  RollbackOutcome: { model: github.com/stetwiki/stet/resolvers.Payload }
  RevisionPayload: { model: github.com/stetwiki/stet/resolvers.Payload }
  PagePayload: { model: github.com/stetwiki/stet/resolvers.Payload }
