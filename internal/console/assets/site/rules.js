// The rules that tag edits: edit one, and try it on recent edits before saving.

import { REVISION } from '../api/fragments.js';
import { ApiError, mutate, request } from '../api/request.js';
import { navigate } from '../router.js';
import { can, loadSession, mayUse, need, session } from '../session.js';
import { openForm } from '../ui/dialog.js';
import { fill, h, isolated } from '../ui/dom.js';
import { count, number } from '../ui/format.js';
import { actions, checkbox, field, form, input, select } from '../ui/forms.js';
import { badge, pageLink, tagBadge } from '../ui/labels.js';
import { revisionRow } from '../ui/revision.js';
import { empty, notice, toast } from '../ui/states.js';
import { withQuery } from '../urls.js';
import { siteFrame } from './frame.js';

/** @import { Revision, Rule } from '../api/types.js' */

const TRIED_EDITS = 1000;
const MOST_MATCHES = 500;

const TRY = `query TryRule($condition: String!, $edits: Int!, $accepts: Boolean!) {
  testRule(condition: $condition, lastEdits: $edits, accepts: $accepts) { ...RevisionRow page { title } }
} ${REVISION}`;

const EFFECTS = [['', 'Tagged'], ['accept', 'Tagged and accepted']];

const VARIABLES = {
  edit: 'addedText removedText addedLines removedLines addedLinks oldText newText oldSize newSize sizeDelta summary ' +
    'risk minor isNew isRevert isBrokenRedirect',
  author: 'name groups editCount ageDays anonymous',
  page: 'title namespace categories',
};

/** @param {import('../router.js').Visit} visit */
export async function rulesView({ query, signal }) {
  need(can('managerules'), 'manage rules');
  /** @type {{ rules: Rule[] }} */
  const { rules } = await request('query Rules { rules { name condition tag enabled accepts hits } }', {}, signal);
  const chosen = rules.find(({ name }) => name === query.get('name'));
  if (query.has('name') && !chosen) throw new ApiError('NOT_FOUND', 'There is no rule with this name.');

  /** @param {Rule} rule */
  const row = (rule) => h('li', { 'aria-current': rule === chosen && 'true' }, h('div', 'about',
    h('a', { href: withQuery('/rules', { name: rule.name }) }, h('strong', {}, isolated(rule.name))),
    h('div', 'line',
      tagBadge(rule.tag), h('span', 'muted', count(rule.hits, 'hit')),
      rule.accepts && badge('plain', 'Accepts'), !rule.enabled && badge('plain', 'Off'))));
  return siteFrame('Rules', chosen && h('a', { class: 'button', href: '/rules' }, 'New rule'),
    h('div', 'columns listed',
      rules.length ? h('ol', 'rows panel', rules.map(row))
        : empty('No rules yet', 'A rule tags the edits that it matches.'),
      editor(chosen, rules, signal)));
}

/**
 * @param {Rule | undefined} rule
 * @param {Rule[]} rules
 * @param {AbortSignal} signal
 */
function editor(rule, rules, signal) {
  const matches = h('div', 'stack');
  const tags = h('datalist', { id: 'tags' });
  const warning = notice('warning', 'What this rule accepts reaches readers unseen, and some of that will be bad. ',
    'Try it on recent edits first. Its tag must be a harmless one.');
  const effect = select('effect', EFFECTS.slice(0, can('review') || rule?.accepts ? 2 : 1),
    rule?.accepts ? 'accept' : '');

  function showEffect() {
    const accepts = effect.value === 'accept';
    warning.hidden = !accepts;
    fill(tags, session.tags.filter(({ software, defers }) => !software && Boolean(defers) !== accepts)
      .map(({ name }) => h('option', { value: name })));
  }
  effect.addEventListener('change', showEffect);
  showEffect();

  /**
   * @param {import('../ui/forms.js').Values} values
   * @param {string} [button]
   */
  async function submit({ name, condition, tag, enabled }, button) {
    const accepts = effect.value === 'accept';
    if (button === 'try') {
      fill(matches);
      /** @type {{ testRule: Revision[] }} */
      const { testRule } = await request(TRY, { condition, edits: TRIED_EDITS, accepts }, signal);
      fill(matches,
        h('h2', { role: 'status' },
          testRule.length < MOST_MATCHES ? 'Matches ' : 'Matches at least ',
          `${number(testRule.length)} of the most recent edits`),
        testRule.length > 0 &&
          h('ol', 'rows panel',
            testRule.map((revision) => revisionRow(revision, { subject: pageLink(revision.page) }))));
      return;
    }
    if (!rule && rules.some((other) => other.name === name.trim())) {
      throw new Error('A rule with this name exists already.');
    }
    const { saveRule } = await mutate('mutation SaveRule($input: RuleInput!) { saveRule(input: $input) { name } }',
      { input: { name, condition, tag, enabled: Boolean(enabled), accepts } });
    // The rule may have made a new tag.
    await loadSession();
    toast('The rule is saved.');
    navigate(withQuery('/rules', { name: saveRule.name }));
  }

  function confirmDeletion() {
    async function remove() {
      await mutate('mutation DeleteRule($name: String!) { deleteRule(name: $name) }', { name: rule?.name });
      toast('The rule is deleted.');
      navigate('/rules');
    }
    openForm({ title: 'Delete the rule', verb: 'Delete', submit: remove },
      h('p', {}, 'The edits that it has tagged keep their tags.'));
  }

  return h('div', 'stack',
    h('h2', {}, rule ? 'Edit the rule' : 'New rule'),
    form(submit,
      h('div', 'pair',
        field('Name', input('name', { value: rule?.name, required: true, readonly: Boolean(rule) })),
        field('Tag for a match', input('tag', { value: rule?.tag, required: true, list: 'tags' }))),
      tags,
      field('A match is', effect),
      warning,
      field('Condition', h('textarea', {
        name: 'condition', class: 'source code', rows: 4, required: true, spellcheck: 'false',
        placeholder: 'author.anonymous && edit.sizeDelta < -500',
      }, rule?.condition)),
      h('details', 'variables', h('summary', {}, 'What a condition can read'),
        Object.entries(VARIABLES).map(([owner, names]) =>
          h('p', 'line', names.split(' ').map((name) => h('code', {}, `${owner}.${name}`))))),
      actions(
        h('button', { value: 'try', formnovalidate: true }, 'Try on recent edits'),
        mayUse('managerules') && [
          h('button', { class: 'primary', value: 'save' }, 'Save'),
          checkbox('enabled', 'Enabled', rule?.enabled ?? true),
          rule && h('button', { type: 'button', class: 'quiet last', onclick: confirmDeletion }, 'Delete…'),
        ])),
    matches);
}
