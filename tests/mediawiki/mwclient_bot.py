"""A patroller's round with mwclient. It prints nothing unless it fails."""

import os
import unittest

import mwclient

check = unittest.TestCase()
site = mwclient.Site(os.environ["WIKI_URL"].removeprefix("http://"), scheme="http")
with check.assertRaises(mwclient.errors.LoginError):
    site.login("Robot", "not the password")
site.login("Robot@round", os.environ["WIKI_TOKEN"])
check.assertEqual(site.username, "Robot")

check.assertEqual(site.pages["rolled"].text(), "Very bad.")
notes = site.pages["Notes"]
check.assertFalse(notes.exists)
notes.edit("Start", summary="Start")
notes = site.pages["Notes"]
for count in (1, 2, 3):
    notes.text()
    notes.edit(f"Zwölf {count}", minor=True)
notes.append("!")
with check.assertRaises(mwclient.errors.APIError):
    notes.edit("A section", section=1)
check.assertEqual(["minor" in revision for revision in notes.revisions(limit=2)], [False, True, True, True, False])

rolled = site.post("rollback", title="Rolled", user="192.0.2.7", token=site.get_token("rollback"))
check.assertEqual(rolled["rollback"]["title"], "Rolled")
site.post("edit", title="Undone", undo=site.pages["Undone"].revision, token=site.get_token("csrf"))
site.post("review", revid=site.pages["Reviewed"].revision, token=site.get_token("csrf"))

drafts = [f"Draft {number}" for number in range(5)]
created = site.recentchanges(limit=2, dir="newer", type="new", show="anon")
check.assertEqual([change["title"] for change in created], drafts)
contributed = site.usercontributions("192.0.2.7", limit=3, dir="newer")
check.assertEqual([change["title"] for change in contributed], ["Rolled", "Undone", "Reviewed", *drafts])
