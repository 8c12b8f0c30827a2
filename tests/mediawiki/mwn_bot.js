// A patroller's round with mwn. It prints nothing unless it fails.
import assert from "node:assert/strict";
import { Mwn } from "mwn";

const options = { apiUrl: `${process.env.WIKI_URL}/w/api.php`, silent: true, userAgent: "stet-tests" };
const bot = await Mwn.init({ ...options, username: "Robot", password: process.env.WIKI_PASSWORD });
assert.equal((await bot.userinfo()).name, "Robot");
assert.equal(new bot.Title("image:a_b.png").toText(), "File:A b.png");

const [rolled, missing] = (await bot.read(["rolled", "Nowhere"])).sort((a, b) => b.title.localeCompare(a.title));
assert.equal(rolled.revisions[0].content, "Very bad.");
assert.equal(missing.missing, true);

// A text this long goes as a multipart body.
const long = "ü".repeat(9000);
await bot.create("Notes", long, "Start");
assert.equal((await bot.read("Notes")).revisions[0].content, long);
await assert.rejects(bot.create("Notes", "Again"), { code: "articleexists" });
for (const count of [1, 2, 3]) {
  await bot.edit("Notes", () => `Zwölf ${count}`, { conflictRetries: 0 });
}

assert.equal((await bot.rollback("Rolled", "192.0.2.7")).title, "Rolled");
await assert.rejects(bot.rollback("Rolled", "192.0.2.7"), { code: "alreadyrolled" });

const latest = async (title) => (await bot.read(title, { rvprop: "ids|content" })).revisions[0].revid;
await bot.request({ action: "edit", title: "Undone", undo: await latest("Undone"), token: bot.csrfToken });
const reviewed = await bot.request({ action: "review", revid: await latest("Reviewed"), token: bot.csrfToken });
assert.equal(reviewed.review.result, "Success");

const parts = await bot.continuedQuery({ action: "query", list: "unreviewedpages", urlimit: 2 });
assert.deepEqual(
  parts.map((part) => part.query.unreviewedpages.map((page) => page.title)),
  [["Draft 0", "Draft 1"], ["Draft 2", "Draft 3"], ["Draft 4"]],
);

// After a badtoken, mwn asks paraminfo which kind of token to fetch. It logs that it does.
Mwn.setLoggingConfig({ stream: { write() {} } });
const bearer = await Mwn.init({ ...options, OAuth2AccessToken: process.env.WIKI_TOKEN });
await bearer.request({ action: "edit", title: "Notes", appendtext: "!", token: "stale" });

await bot.logout();
assert.equal((await bot.userinfo()).anon, true);
