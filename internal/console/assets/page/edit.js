// The editor. What was typed outlasts a conflict, a reload and a visit to another view.

import { ALL_LINES, DIFF, PAGE } from '../api/fragments.js';
import { mutate, refused, request } from '../api/request.js';
import { allAdded, diffView, modelOf } from '../diff/view.js';
import { navigate, refresh } from '../router.js';
import { can, loggedIn, mayUse, need } from '../session.js';
import { fill, h, isolated } from '../ui/dom.js';
import { count } from '../ui/format.js';
import { actions, checkbox, field, form, input } from '../ui/forms.js';
import { userLink } from '../ui/labels.js';
import { notice, problem, toast } from '../ui/states.js';
import { whileTyping } from '../ui/typing.js';
import { url } from '../urls.js';
import { pageFrame } from './frame.js';

/**
 * @import { Diff, Page } from '../api/types.js'
 * @typedef {{ text: string, summary: string, baseId: string | null }} Draft
 */

const SOURCE = `query Source($title: String!) {
  page(title: $title) { ...PageFrame latest { text hidden author { name } } }
} ${PAGE}`;

const SAVE = `mutation Save($input: EditInput!) {
  edit(input: $input) { revision { id } page { title published { id } } }
}`;

const UNSAVED = `query Unsaved($from: ID!, $text: String!) {
  diff: diffText(from: $from, text: $text, ${ALL_LINES}) { ...DiffView }
} ${DIFF}`;

const THEIRS = `query Theirs($from: ID!, $to: ID!) {
  diff(from: $from, to: $to, ${ALL_LINES}) { ...DiffView }
} ${DIFF}`;

/** @param {import('../router.js').Visit} visit */
export async function editView({ params: { title }, signal }) {
  /** @type {{ page: Page | null }} */
  const { page } = await request(SOURCE, { title }, signal);
  need(page ? page.viewerCan.edit : mayUse('edit'), 'edit this page');

  const draftKey = `stet.draft.${page?.title ?? title}`;
  /** @type {Draft | null} */
  const draft = JSON.parse(sessionStorage.getItem(draftKey) ?? 'null');
  const writtenOn = draft ? draft.baseId : (page?.latest.id ?? null);
  let baseId = writtenOn;
  const text = h('textarea',
    { name: 'text', class: 'source editor', dir: 'auto', autofocus: true, 'aria-label': 'Text' });
  text.value = draft?.text ?? page?.latest.text ?? '';
  text.setSelectionRange(0, 0);
  const summary = input('summary', { value: draft?.summary });
  const conflict = h('div', 'stack outcome');
  const consent = h('div', 'outcome');
  const changes = h('div', 'outcome');

  /** @param {AbortSignal} until */
  async function showChanges(until) {
    /** @type {{ diff: Diff }} */
    const { diff } = baseId && page?.latest.text !== null
      ? await request(UNSAVED, { from: baseId, text: text.value }, until) : { diff: allAdded(text.value) };
    fill(changes, diffView(diff, { title: 'Your changes', model: page ? modelOf(page) : undefined }));
  }

  /** @param {unknown} error */
  const showProblem = (error) => fill(changes, problem(error));
  // Once shown, the changes follow the text, so that they are never those of an earlier one.
  const followText = whileTyping(showChanges, showProblem);
  text.addEventListener('input', () => changes.hasChildNodes() && followText());

  async function openChanges() {
    await showChanges(signal).catch(showProblem);
    changes.scrollIntoView({ block: 'nearest' });
  }

  function keepDraft() {
    try {
      sessionStorage.setItem(draftKey, JSON.stringify({ text: text.value, summary: summary.value, baseId: writtenOn }));
    } catch {
      // A text too large for the browser's storage is still in the editor.
    }
  }

  function discardDraft() {
    sessionStorage.removeItem(draftKey);
    refresh();
  }

  /** @param {import('../ui/forms.js').Values} values */
  async function save({ minor }) {
    try {
      const { edit } = await mutate(SAVE, { input: {
        title, text: text.value, summary: summary.value, minor: Boolean(minor),
        baseRevisionId: baseId, createOnly: !baseId, merge: 'WORDS',
      } });
      sessionStorage.removeItem(draftKey);
      if (!edit.revision) toast('Nothing changed.');
      else if (edit.page.published?.id === edit.revision.id) toast('Saved and published.');
      else toast('Saved. The edit waits for review.');
      if (!signal.aborted) navigate(url('wiki', edit.page.title));
    } catch (error) {
      if (!refused(error, 'EDIT_CONFLICT', 'ALREADY_EXISTS')) throw error;
      const theirs = await editsSince(baseId, title, signal);
      fill(conflict, theirs.report).scrollIntoView({ block: 'nearest' });
      // A box to tick, so that a double click on Save cannot overwrite anyone.
      fill(consent, h('label', 'check', h('input', { type: 'checkbox', required: true }), 'Replace their changes'));
      // The draft keeps its old base, so after a reload the conflict is met again.
      baseId = theirs.latestId;
      fill(changes);
    }
  }

  const editor = form(save,
    text,
    changes,
    !loggedIn() && h('p', 'muted', 'You are not logged in, so the history will show your IP address.'),
    h('div', 'confirm',
      field('Summary', summary),
      actions(
        page && can('minoredit') && checkbox('minor', 'Minor edit'),
        consent,
        h('button', { type: 'button', onclick: openChanges }, 'Show changes'),
        h('button', 'primary', page ? 'Save' : 'Create the page'))));
  editor.addEventListener('input', keepDraft);
  const content = [
    draft && notice('info', 'This is the text that you had not saved.',
      h('button', { onclick: discardDraft }, 'Discard it')),
    page?.pending && notice('info',
      `This text includes ${count(page.pending.count, 'edit')} that nobody has reviewed yet.`),
    page?.latest.text === null && notice('warning', 'The latest text is not available. Saving replaces it.'),
    page?.latest.text && page.latest.hidden.includes('CONTENT') &&
      notice('warning', 'This text is hidden. Whatever you keep of it will be public again.'),
    conflict,
    editor,
  ];
  return page ? pageFrame(page, content)
    : h('div', 'view', h('header', 'heading', h('h1', {}, isolated(title))), content);
}

/**
 * What others saved while the text was being typed.
 * @param {string | null} baseId
 * @param {string} title
 * @param {AbortSignal} signal
 */
async function editsSince(baseId, title, signal) {
  /** @type {{ page: Page }} */
  const { page: { latest } } = await request(SOURCE, { title }, signal);
  /** @type {{ diff: Diff }} */
  const { diff } = baseId && latest.text !== null
    ? await request(THEIRS, { from: baseId, to: latest.id }, signal)
    : { diff: allAdded(latest.text ?? '') };
  return {
    latestId: latest.id,
    report: [
      notice('warning', h('strong', {}, 'Edit conflict. '), userLink(latest.author), ' changed the same words first. ',
        'Your text is still below. Copy in what should stay of their changes, since saving now replaces them.'),
      diffView(diff, { title: 'Their changes' }),
    ],
  };
}
