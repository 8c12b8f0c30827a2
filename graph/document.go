package graph

import (
	"bytes"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"

	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"
	"github.com/vektah/gqlparser/v2/lexer"
	"github.com/vektah/gqlparser/v2/parser"
	"github.com/vektah/gqlparser/v2/validator"
	"github.com/vektah/gqlparser/v2/validator/core"
	"github.com/vektah/gqlparser/v2/validator/rules"

	"github.com/stetwiki/stet/internal/config"
	"github.com/stetwiki/stet/model"
)

// maxName bounds names and numbers. An alias is repeated in every row, and an unknown name is compared with every known one.
const maxName = 255

// readDocument parses and validates a query. The limits come first, since validation takes far more than linear
// time on repeated fields and fragments.
func readDocument(query string, limits config.Limits) (*ast.QueryDocument, gqlerror.List) {
	source := &ast.Source{Input: query}
	if refusal := checkTokens(source, limits.ParserTokens); refusal != nil {
		return nil, gqlerror.List{shown(refusal)}
	}
	doc, err := parser.ParseQuery(source)
	if err != nil {
		if strings.Contains(err.Error(), "exceeded maximum nesting depth") {
			err = tooDeep(limits)
		}
		return nil, gqlerror.List{gqlerror.WrapIfUnwrapped(err)}
	}
	if refusal := checkShape(doc, limits); refusal != nil {
		return nil, gqlerror.List{shown(refusal)}
	}
	return doc, validate(doc)
}

// checkTokens leaves what is not a token for the parser to report.
func checkTokens(source *ast.Source, limit int) *model.Error {
	tokens, replaced := lexer.New(source), false
	for count := 1; ; count++ {
		token, err := tokens.ReadToken()
		if err != nil || token.Kind == lexer.EOF {
			break
		}
		switch {
		case count > limit:
			return overLimit("the query has more than %d tokens (limits.parser_tokens)", limit)
		case token.Kind == lexer.String:
			replaced = replaced || strings.ContainsRune(token.Value, unicode.ReplacementChar)
		case len(token.Value) > maxName && token.Kind != lexer.BlockString && token.Kind != lexer.Comment:
			return overLimit("%.40s… is longer than the %d characters that a name or number may have", token.Value, maxName)
		}
	}
	if replaced && EscapesHalfAPair([]byte(source.Input)) {
		return model.BadInput("a string in the query holds half a surrogate pair; convert it first")
	}
	return nil
}

// EscapesHalfAPair reports whether JSON or GraphQL spells a lone surrogate, which their decoders silently turn into U+FFFD.
func EscapesHalfAPair(text []byte) bool {
	const escapeLength = len(`\u0000`)
	escaped := func(text []byte) rune {
		if len(text) < escapeLength || text[0] != '\\' || text[1] != 'u' {
			return 0
		}
		unit, _ := strconv.ParseUint(string(text[2:escapeLength]), 16, 16)
		return rune(unit)
	}
	for {
		at := bytes.IndexByte(text, '\\')
		if at < 0 || at+2 > len(text) {
			return false
		}
		text = text[at:]
		if unit := escaped(text); !utf16.IsSurrogate(unit) {
			text = text[2:]
		} else if text = text[escapeLength:]; utf16.DecodeRune(unit, escaped(text)) == unicode.ReplacementChar {
			return true
		} else {
			text = text[escapeLength:]
		}
	}
}

type enoughErrors struct{}

// validate stops at maxErrors. The validator has no way to stop but a panic.
func validate(doc *ast.QueryDocument) (invalid gqlerror.List) {
	defer func() {
		if value := recover(); value != nil && value != (enoughErrors{}) {
			panic(value)
		}
	}()
	report := func(options ...core.ErrorOption) {
		err := &gqlerror.Error{}
		for _, option := range options {
			option(err)
		}
		if invalid = append(invalid, err); len(invalid) == maxErrors {
			panic(enoughErrors{})
		}
	}
	standard, stopping := rules.NewDefaultRules(), rules.NewRules()
	// Its suggestions compare a string of any length with each value of an enum.
	standard.ReplaceRule(rules.ValuesOfCorrectTypeRule.Name, rules.ValuesOfCorrectTypeRuleWithoutSuggestions.RuleFunc)
	for name, rule := range standard.GetInner() {
		stopping.AddRule(name, func(observers *core.Events, _ core.AddErrFunc) { rule(observers, report) })
	}
	_ = validator.ValidateWithRules(schema().Schema(), doc, stopping)
	return invalid
}
