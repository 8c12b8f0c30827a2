// The reasons for a note to a reverted author. A wiki keeps its own on a page.

import { request } from '../api/request.js';

/**
 * @import { Page } from '../api/types.js'
 * @typedef {{ label: string, text: string }} Reason In the text, `$1` stands for a link to the page.
 */

export const REASONS_TITLE = 'MediaWiki:Stet-notes';

export const USUAL_REASONS = `== A test edit ==
Your edit to $1 looked like a test, so I took it back. You are welcome to make real improvements.

== Vandalism ==
I took back your edit to $1, because it damaged the page. Please stop, or you may be blocked.

== Advertising ==
I took back your edit to $1, because this wiki is no place for advertising.

== No source ==
I took back your edit to $1, because I could not confirm it. Please add it again with a source.

== Text was removed ==
You removed text from $1 without saying why, so I put it back. If it should go, please say why in the summary.`;

const REASONS = `query Reasons($title: String!) {
  page(title: $title) { id protection { edit } published { text } }
}`;

/**
 * Each heading is a reason's label, and what follows it the note.
 * @param {string} source
 * @returns {Reason[]}
 */
function parse(source) {
  const [, ...parts] = source.split(/^==([^=\n].*)==[ \t]*$/m);
  return parts
    .flatMap((part, i) => (i % 2 ? [] : [{ label: part.trim(), text: parts[i + 1].trim() }]))
    .filter(({ label, text }) => label && text);
}

/**
 * The wiki's page counts only while it is protected, or a vandal could choose what patrollers post.
 * @param {AbortSignal} [signal]
 */
export async function loadReasons(signal) {
  /** @type {{ page: Page | null }} */
  const { page } = await request(REASONS, { title: REASONS_TITLE }, signal);
  const own = page?.protection?.edit ? parse(page.published?.text ?? '') : [];
  return { page, areOwn: own.length > 0, reasons: own.length ? own : parse(USUAL_REASONS) };
}
