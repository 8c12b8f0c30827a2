package main

import (
	"os"

	"github.com/stetwiki/stet/internal/config"
)

type configCommand struct{}

func (configCommand) Run(g *globals) error {
	settings, err := config.Load(g.ConfigFile)
	if err != nil {
		return err
	}
	return settings.Print(os.Stdout)
}
