// Package languages compares Stet's reading of titles and wikitext with that of Debian's MediaWiki, and writes the table
// of languages from it. It needs the packages mediawiki, php-cli, php-intl and php-sqlite3, and is run by hand:
//
//	go test ./tests/languages -mediawiki -run Table -update
//	go test ./tests/languages -mediawiki -run Exports -v -timeout 0 -exports 'folder/*.xml*'
package languages

import (
	"encoding/json"
	"flag"
	"os"
	"testing"

	"github.com/stetwiki/stet/tests/harness"
	mediawiki "github.com/stetwiki/stet/tests/peer"
)

var withMediaWiki = flag.Bool("mediawiki", false, "compare with the MediaWiki in "+mediawiki.Code)

// peer is an empty MediaWiki with no server.
type peer struct {
	*mediawiki.Wiki
	t *testing.T
}

func newPeer(t *testing.T) *peer {
	if !*withMediaWiki {
		t.Skip("give -mediawiki to run it")
	}
	return &peer{Wiki: mediawiki.Install(t), t: t}
}

// ask runs PHP inside MediaWiki. The settings and the script both see the question as $in, and the script sets $out.
func (p *peer) ask(settings, script string, question, answer any) {
	p.t.Helper()
	encoded, err := json.Marshal(question)
	harness.Must(p.t, err)
	for name, content := range map[string]string{
		"in.json": string(encoded),
		"LocalSettings.php": `<?php require __DIR__ . '/Installed.php';
			$GLOBALS['in'] = $in = json_decode( file_get_contents( __DIR__ . '/in.json' ), true );
			$wgUseDatabaseMessages = $wgPingback = $wgUseInstantCommons = false;
			$wgLocalisationCacheConf['storeClass'] = LCStoreNull::class;
			wfLoadExtensions( [ 'Cite', 'Poem', 'Scribunto', 'TemplateData' ] );` + settings,
		"ask.php": `<?php require '` + mediawiki.Code + `/maintenance/CommandLineInc.php';
			$services = MediaWiki\MediaWikiServices::getInstance();` + script + `
			file_put_contents( __DIR__ . '/out.json', json_encode( $out, JSON_THROW_ON_ERROR ) );`,
	} {
		harness.Must(p.t, os.WriteFile(p.Path(name), []byte(content), 0o600))
	}
	p.Run(p.Path("ask.php"))
	encoded, err = os.ReadFile(p.Path("out.json"))
	harness.Must(p.t, err)
	harness.Must(p.t, json.Unmarshal(encoded, answer))
}
