package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"

	"github.com/stetwiki/stet/internal/demo"
	"github.com/stetwiki/stet/internal/graphiql"
	"github.com/stetwiki/stet/internal/server"
	"github.com/stetwiki/stet/internal/wiki"
)

type serveCommand struct {
	Demo bool `help:"Fill an empty wiki with sample pages and accounts, and print how to log in."`
}

func (c *serveCommand) Run(ctx context.Context, g *globals) error {
	return g.with(ctx, func(env *environment) error {
		// Assets that are missing stop the start, as any other bad setting does.
		if _, err := graphiql.Handler(env.settings.Server.GraphiQLAssets); err != nil {
			return err
		}
		listener, err := net.Listen("tcp", cmp.Or(g.Listen, defaultListen))
		if err != nil {
			return fmt.Errorf("%w; choose another address with --listen", err)
		}
		defer listener.Close()
		srv, err := server.New(ctx, server.Options{Store: env.store, Settings: env.settings, Log: env.log})
		if err != nil {
			return err
		}
		defer srv.Close()
		if c.Demo {
			if err := showDemo(ctx, srv.Wiki()); err != nil {
				return err
			}
		}

		base := "http://" + listener.Addr().String()
		fmt.Printf("Stet is serving.\n  Console   %[1]s/\n  GraphiQL  %[1]s/graphiql\n  API       %[1]s/graphql\n", base)
		return srv.Serve(ctx, listener)
	})
}

func showDemo(ctx context.Context, w *wiki.Wiki) error {
	accounts, err := demo.Load(ctx, w)
	if errors.Is(err, demo.ErrOccupied) {
		fmt.Printf("No demo was added: %v. To try it, choose a new --data-dir or an empty database.\n\n", err)
		return nil
	}
	if err != nil {
		return fmt.Errorf("load the demo: %w", err)
	}
	fmt.Println("The demo wiki is ready. Its data is kept; these passwords are new at each start with --demo.")
	for _, account := range accounts {
		fmt.Printf("  %-14s  %s\n", account.Name, account.Password)
	}
	fmt.Printf("To act as %s, paste this into GraphiQL's Headers pane:\n  {\"Authorization\": \"Bearer %s\"}\n\n",
		demo.Admin, accounts.Named(demo.Admin).Token)
	return nil
}
