// Starts the console: learns who is asking, then shows the view that the URL names.

import { start } from './router.js';
import { routes } from './routes.js';
import { loadSession } from './session.js';
import { byId, fill } from './ui/dom.js';
import { showHeader } from './ui/header.js';
import { failure } from './ui/states.js';

try {
  await loadSession();
  showHeader();
  start(routes);
} catch (error) {
  fill(byId('main'), failure(error, () => location.reload())).ariaBusy = 'false';
}
