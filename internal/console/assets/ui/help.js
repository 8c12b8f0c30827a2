// The list of shortcuts.

import { openDialog } from './dialog.js';
import { h } from './dom.js';

const SHORTCUTS = {
  Anywhere: [
    ['q', 'Go back to the list'], ['/', 'Search'], ['n', 'Next change in a diff'], ['p', 'Previous change'],
    ['Esc', 'Leave a field or dialog'], ['?', 'This list'],
  ],
  Lists: [['j', 'Next row'], ['k', 'Previous row'], ['Enter', 'Open the row']],
  'After a revert': [['m', 'Leave the note'], ['o', 'Pick another reason']],
  'Reviewing and patrolling': [
    ['j', 'Next page or edit'], ['k', 'Previous one'], ['a', 'Accept or patrol'], ['b', 'Roll back the last editor'],
    ['d', 'Delete a new page'], ['v', 'Inline or side by side'], ['w', 'Watch the page'],
  ],
  Reviewing: [
    ['l', 'Change the level'], ['r', 'Reject all'], ['1–9', 'Tick a revision'], ['t', 'Reject the ticked revisions'],
    ['c', 'Continue after the page has changed'],
  ],
};

export function showHelp() {
  openDialog('Keyboard shortcuts', h('div', 'help', Object.entries(SHORTCUTS).map(([place, keys]) =>
    h('section', {},
      h('h3', {}, place),
      h('dl', {}, keys.map(([key, meaning]) => [h('dt', {}, h('kbd', {}, key)), h('dd', {}, meaning)]))))));
}
