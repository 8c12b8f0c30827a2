// How risky an edit is, and the filter for that.

import { seesRisk } from '../session.js';
import { h } from './dom.js';
import { field, select } from './forms.js';
import { badge } from './labels.js';

/** @import { Risk } from '../api/types.js' */

const RAISED = 0.3;
const HIGH = 0.7;

/** @param {Risk | null | undefined} risk */
export function riskBadge(risk) {
  if (!risk) return null;
  const tone = (risk.score >= HIGH && 'bad') || (risk.score >= RAISED && 'warning') || 'plain';
  // Nothing is certain, so the ends are not shown.
  const percent = Math.min(99, Math.max(1, Math.round(100 * risk.score)));
  const element = badge(tone, h('span', 'spoken', 'Risk '), `${percent}%`);
  element.title = ['The chance that an edit like this is reverted', ...risk.reasons].join('\n');
  return element;
}

/** @param {Risk | null | undefined} risk */
export const riskReasons = (risk) => risk?.reasons.join(' · ');

/** @param {Risk | null | undefined} risk */
export const riskLine = (risk) => risk && h('p', 'risk muted', riskBadge(risk), riskReasons(risk));

const BOUNDS = [['', 'Any'], ...[30, 50, 70, 90].map((percent) => [String(percent / 100), `${percent}% or more`])];

/** @param {URLSearchParams} query */
export const riskField = (query) => seesRisk() && field('Risk', select('risk', BOUNDS, query.get('risk')));

/**
 * The bound that `riskField` put in the URL, as filters take it.
 * @param {URLSearchParams} query
 */
export const minRiskOf = (query) => (seesRisk() && query.get('risk') ? Number(query.get('risk')) : null);
