package main

import (
	"context"
	"fmt"

	"github.com/stetwiki/stet/internal/wiki"
)

type checkCommand struct{}

func (checkCommand) Run(ctx context.Context, g *globals) error {
	return g.asOperator(ctx, func(s *wiki.Session) error {
		report, err := s.Check(ctx, func(fault string) { fmt.Println(fault) })
		if err != nil {
			return err
		}
		read := fmt.Sprintf("%s, %s and %s", counted(report.Pages, "page"), counted(report.Revisions, "revision"), counted(report.Texts, "text"))
		if report.Faults > 0 {
			return fmt.Errorf("found %s in %s", counted(report.Faults, "fault"), read)
		}
		fmt.Printf("Found no fault in %s.\n", read)
		return nil
	})
}
