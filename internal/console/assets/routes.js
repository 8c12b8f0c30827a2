// Every view and its path. The server answers the same paths, listed in console.go.

import { patrolView } from './changes/patrol.js';
import { changesView } from './changes/view.js';
import { pagesView } from './find/lists.js';
import { searchView } from './find/search.js';
import { notesView } from './notes/view.js';
import { compareView, revisionView } from './page/compare.js';
import { editView } from './page/edit.js';
import { historyView } from './page/history.js';
import { readView } from './page/read.js';
import { restoreView } from './page/restore.js';
import { stabilizeView } from './page/stabilize.js';
import { undoView } from './page/undo.js';
import { queueView } from './queue/view.js';
import { reviewView } from './review/view.js';
import { logView } from './site/log.js';
import { rulesView } from './site/rules.js';
import { statisticsView } from './site/statistics.js';
import { tagsView } from './site/tags.js';
import { accountView } from './user/account.js';
import { contributionsView } from './user/contributions.js';
import { blocksView, usersView } from './user/lists.js';
import { loginView, returnView } from './user/login.js';
import { massRollbackView } from './user/mass-rollback.js';
import { registerView } from './user/register.js';
import { watchlistView } from './user/watchlist.js';

/** @type {import('./router.js').Routes} */
export const routes = {
  '/': (visit) => queueView('pending', visit),
  '/problems': (visit) => queueView('problems', visit),
  '/unreviewed': (visit) => queueView('unreviewed', visit),
  '/review/:id': reviewView,
  '/changes': changesView,
  '/patrol/:id': patrolView,
  '/pages': (visit) => pagesView('pages', visit),
  '/stabilized': (visit) => pagesView('stabilizedPages', visit),
  '/deleted': (visit) => pagesView('deletedPages', visit),
  '/search': searchView,
  '/wiki/:title': readView,
  '/edit/:title': editView,
  '/history/:title': historyView,
  '/stabilize/:title': stabilizeView,
  '/revision/:id': revisionView,
  '/compare/:from/:to': compareView,
  '/undo/:id': undoView,
  '/restore/:id': restoreView,
  '/users': usersView,
  '/blocks': blocksView,
  '/user/:name': contributionsView,
  '/rollback/:name': massRollbackView,
  '/watchlist': watchlistView,
  '/account': accountView,
  '/rules': rulesView,
  '/tags': tagsView,
  '/notes': notesView,
  '/statistics': statisticsView,
  '/log': logView,
  '/register': registerView,
  '/login': loginView,
  '/login/:provider': returnView,
};
