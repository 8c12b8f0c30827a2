package main

import (
	"cmp"
	"context"
	"fmt"
	"net"

	"github.com/stetwiki/stet/internal/server"
)

type serveCommand struct{}

func (c *serveCommand) Run(ctx context.Context, g *globals) error {
	return g.with(ctx, func(env *environment) error {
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

		base := "http://" + listener.Addr().String()
		fmt.Printf("Stet is serving.\n  Console   %[1]s/\n  GraphiQL  %[1]s/graphiql\n  API       %[1]s/graphql\n", base)
		return srv.Serve(ctx, listener)
	})
}
