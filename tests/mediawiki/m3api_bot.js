// Pages through a generator with m3api. It prints nothing unless it fails.
import assert from "node:assert/strict";
import Session, { set } from "m3api/node.js";

const session = new Session(`${process.env.WIKI_URL}/w/api.php`, { formatversion: 2, errorformat: "plaintext" }, {
  userAgent: "stet-tests",
});

// Each batch of two pages takes several requests, since every page has three categories.
const categories = {};
let requests = 0;
let batches = 0;
for await (const part of session.requestAndContinue({
  action: "query",
  generator: "allpages",
  gaplimit: 2,
  prop: set("categories", "info"),
  cllimit: 2,
})) {
  requests++;
  batches += part.batchcomplete ? 1 : 0;
  for (const page of part.query.pages) {
    categories[page.title] = [...(categories[page.title] ?? []), ...(page.categories ?? []).map(({ title }) => title)];
  }
}
const expected = [0, 1, 2, 3, 4].map((n) => [`Page ${n}`, ["Category:A", "Category:B", `Category:C${n}`]]);
assert.deepEqual(categories, Object.fromEntries(expected));
assert.deepEqual({ requests, batches }, { requests: 8, batches: 3 });
