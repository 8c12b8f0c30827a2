// After a revert, offers to leave a note on the talk page of whoever was reverted.

import { mutate, request } from '../api/request.js';
import { session } from '../session.js';
import { byId, fill, h, isolated } from '../ui/dom.js';
import { explain } from '../ui/format.js';
import { select } from '../ui/forms.js';
import { bindKeys } from '../ui/keys.js';
import { userLink } from '../ui/labels.js';
import { toast } from '../ui/states.js';
import { loadReasons } from './reasons.js';

/**
 * @import { Revision } from '../api/types.js'
 * @import { Reason } from './reasons.js'
 */

const LAST_REASON_KEY = 'stet.reason';

/** A key that follows another letter sooner than this is part of a word. */
const TYPING_GAP = 500;

const TALK_PAGE = 'query TalkPage($title: String!) { page(title: $title) { id } }';
const LEAVE_NOTE = 'mutation LeaveNote($input: EditInput!) { edit(input: $input) { page { id } } }';

let offered = new AbortController();

/** Takes the offer away. Every decision does, so that a note never goes to the author of an earlier one. */
export function withdrawNote() {
  offered.abort();
  offered = new AbortController();
  fill(byId('offer'));
}

/**
 * The names of those whom a revert took something from. Whoever had undone their own edit, or another that is now
 * reverted along with theirs, is not among them.
 * @param {Revision} revert
 */
function recipients({ id, revert }) {
  const reverted = revert?.reverted ?? [];
  const plainEdits = new Set(reverted.filter((edit) => !edit.revert).map((edit) => edit.id));
  const names = reverted.flatMap(({ author, hidden, isNull, revertedBy, revert: own }) => {
    const reachable = author && author.kind !== 'IMPORTED' && !hidden.includes('AUTHOR');
    const goneAlready = revertedBy !== null && revertedBy.id !== id;
    const selfRevert = own !== null && own.newestReverted.author?.name === author?.name;
    const helped = own !== null && plainEdits.has(own.newestReverted.id);
    return reachable && !isNull && !goneAlready && !selfRevert && !helped ? [author.name] : [];
  });
  return [...new Set(names)].filter((name) => name !== session.user.name);
}

/** @param {Revision | null | undefined} revert What the viewer has just saved, with SAVED_REVERT. */
export async function offerNote(revert) {
  const names = revert ? recipients(revert) : [];
  if (!revert || !names.length) return;
  const { signal } = offered;
  // The revert is saved, and must not seem to have failed for want of a note.
  const loaded = await loadReasons(signal).catch(() => null);
  if (loaded && !signal.aborted) showOffer(names, revert.page.title, loaded.reasons);
}

/**
 * @param {string[]} names The offer is for the first, and then for the next.
 * @param {string} title
 * @param {Reason[]} reasons
 */
function showOffer([name, ...others], title, reasons) {
  withdrawNote();
  if (!name) return;
  const { signal } = offered;
  const choice = select('note', reasons.map(({ label }) => [label, label]), localStorage.getItem(LAST_REASON_KEY));
  choice.ariaLabel = 'Reason';
  choice.toggleAttribute('data-shortcuts');
  const wording = h('span', 'wording muted');
  const button = h('button', { onclick: send }, 'Leave the note', h('kbd', {}, 'm'));
  const showWording = () => fill(wording, isolated(reasons[choice.selectedIndex].text.replaceAll('$1', () => title)));
  const next = () => showOffer(others, title, reasons);
  choice.addEventListener('change', showWording);

  async function send() {
    if (button.ariaDisabled) return;
    button.ariaDisabled = 'true';
    try {
      localStorage.setItem(LAST_REASON_KEY, choice.value);
      await leaveNote(name, title, reasons[choice.selectedIndex]);
      toast('Left a note for ', isolated(name), '.');
      if (!signal.aborted) next();
    } catch (error) {
      toast(explain(error));
      button.ariaDisabled = null;
    }
  }

  // A dialog can close under someone who is typing in it.
  let typedAt = -Infinity;
  addEventListener('keyup', ({ key, timeStamp }) => {
    if (/^[\p{L} ]$/u.test(key) && key !== 'o') typedAt = timeStamp;
  }, { signal });
  bindKeys({
    m: (event) => !event.repeat && event.timeStamp - typedAt > TYPING_GAP && send(),
    o() {
      choice.selectedIndex = (choice.selectedIndex + 1) % reasons.length;
      showWording();
    },
  }, signal);

  fill(byId('offer'),
    h('span', {}, 'Tell ', userLink({ name }), ' why:'),
    h('span', 'reason', choice, h('kbd', {}, 'o')),
    showWording(),
    button,
    h('button', { class: 'quiet', onclick: next }, 'No note'));
}

/**
 * @param {string} name
 * @param {string} about The title of the page that was reverted.
 * @param {Reason} reason
 */
async function leaveNote(name, about, { label, text }) {
  const title = `User talk:${name}`;
  const { page } = await request(TALK_PAGE, { title });
  const link = `[[:${about}]]`;
  const when = new Date().toISOString().slice(0, 16).replace('T', ' ');
  const signature = `[[User:${session.user.name}]], ${when} UTC`;
  const appendText = `${page ? '\n\n' : ''}== ${label} ==\n${text.replaceAll('$1', () => link)} ${signature}`;
  await mutate(LEAVE_NOTE, { input: { title, appendText, summary: `${label}: ${link}` } });
}
