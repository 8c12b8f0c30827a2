// A bot that rejects pending changes which blank a page. It needs Node 20 and `npm install graphql graphql-sse`.
// STET_URL is the API's address. STET_TOKEN is a reviewer's token with the grants EDIT and REVIEW.
import { setTimeout as sleep } from 'node:timers/promises';
import { createClient } from 'graphql-sse';

/** @typedef {{ id: string, title: string, pending: object | null, latest: { id: string, size: number } }} Page */

const PAGE = 'id title pending { count } latest { id size }';
const client = createClient({
  url: process.env.STET_URL ?? 'http://127.0.0.1:8080/graphql',
  headers: { Authorization: `Bearer ${process.env.STET_TOKEN}` },
  // The library would subscribe again with the cursor that it began with.
  retryAttempts: 0,
});

/**
 * Yields an operation's results. An error is thrown with its code as the cause.
 * @param {string} query
 * @param {Record<string, unknown>} [variables]
 * @returns {AsyncGenerator<any>}
 */
async function* run(query, variables) {
  for await (const { data, errors } of client.iterate({ query, variables })) {
    if (errors) throw new Error(errors[0].message, { cause: errors[0].extensions?.code });
    yield data;
  }
}

/** @type {(query: string, variables?: Record<string, unknown>) => Promise<any>} */
const ask = async (query, variables) => {
  for await (const data of run(query, variables)) return data;
};

/** @type {(error: unknown) => string | undefined} */
const codeOf = (error) => (error instanceof Error && typeof error.cause === 'string' ? error.cause : undefined);

/** @type {(error: unknown) => boolean} */
const isPassing = (error) => [undefined, 'UNAVAILABLE', 'RATE_LIMITED'].includes(codeOf(error));

/** @param {Page | null} page */
async function inspect(page) {
  if (!page?.pending || page.latest.size > 0) return;
  const input = { pageId: page.id, expectedLatestId: page.latest.id, summary: 'Reject blanking' };
  try {
    await ask('mutation($input: RejectChangesInput!) { rejectChanges(input: $input) { page { id } } }', { input });
    console.log(`rejected ${page.title}`);
  } catch (error) {
    if (isPassing(error)) throw error;
    // Most often someone else was quicker.
    console.log(`left ${page.title}: ${error}`);
  }
}

/** Inspects the queue as it is, and returns the cursor from which the feed goes on. */
async function catchUp() {
  const { eventCursor } = await ask('{ eventCursor }');
  const query = `query($after: String) { pendingPages(after: $after) { nodes { ${PAGE} } pageInfo { hasNextPage endCursor } } }`;
  for (let window = { hasNextPage: true, endCursor: null }; window.hasNextPage; ) {
    const { pendingPages } = await ask(query, { after: window.endCursor });
    for (const page of pendingPages.nodes) await inspect(page);
    window = pendingPages.pageInfo;
  }
  return eventCursor;
}

const FOLLOW = `subscription($after: String) { pendingChanges(after: $after) { cursor page { ${PAGE} } } }`;
for (let after = null; ; await sleep(1000)) {
  try {
    after ??= await catchUp();
    console.log(`following after ${after}`);
    for await (const { pendingChanges } of run(FOLLOW, { after })) {
      await inspect(pendingChanges.page);
      after = pendingChanges.cursor;
    }
  } catch (error) {
    if (codeOf(error) === 'CURSOR_EXPIRED') after = null;
    else if (!isPassing(error)) throw error;
    console.log(`dropped: ${error}`);
  }
}
