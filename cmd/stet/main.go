// Stet gives collaborative text page history, reverts and review before publishing, behind GraphQL.
package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/alecthomas/kong"
)

type commands struct {
	globals

	Serve   serveCommand   `cmd:"" help:"Migrate the database and serve the API and the console."`
	User    userCommand    `cmd:"" help:"Manage accounts."`
	Token   tokenCommand   `cmd:"" help:"Manage the tokens that tools act by."`
	Unblock unblockCommand `cmd:"" help:"Lift a block, also when no administrator can."`
	Import  importCommand  `cmd:"" help:"Load MediaWiki XML exports."`
	Export  exportCommand  `cmd:"" help:"Write the wiki as a MediaWiki XML export."`
	Check   checkCommand   `cmd:"" help:"Verify every stored hash and page."`
	Erase   eraseCommand   `cmd:"" help:"Remove the texts and summaries of revisions for good."`
	Risk    riskCommand    `cmd:"" help:"Learn which edits get reverted, and score old ones."`
	Backup  backupCommand  `cmd:"" help:"Write a backup of the wiki."`
	Restore restoreCommand `cmd:"" help:"Load a backup into a new database."`
	Migrate migrateCommand `cmd:"" help:"Bring the database up to this version."`
	Config  configCommand  `cmd:"" name:"config" help:"Print the settings in force."`
	Version versionCommand `cmd:"" help:"Print the version."`
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// A second signal ends the process at once.
	context.AfterFunc(ctx, stop)
	if len(os.Args) == 1 {
		os.Args = append(os.Args, "--help")
	}

	var cli commands
	command := kong.Parse(&cli, kong.Name("stet"), kong.Description("Page history, reverts and review before publishing, behind GraphQL."),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true}), kong.BindTo(ctx, (*context.Context)(nil)))
	if err := command.Run(&cli.globals); err != nil {
		fmt.Fprintln(os.Stderr, "stet:", err)
		os.Exit(1)
	}
}
