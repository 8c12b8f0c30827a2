// Tells of a change that no diff shows: a slot's text is now to be read as another kind of content.

import { isolated } from '../ui/dom.js';
import { notice } from '../ui/states.js';

/** @import { Revision } from '../api/types.js' */

/**
 * @param {Revision | null} before
 * @param {Revision} after
 */
export function modelChanges(before, after) {
  return after.slots.map(({ role, model }) => {
    const earlier = before?.slots.find((slot) => slot.role === role)?.model;
    return earlier && earlier !== model &&
      notice('warning', 'The content model', role !== 'main' && [' of the slot ', isolated(role)],
        ' changes from ', isolated(earlier), ' to ', isolated(model), '.');
  });
}
