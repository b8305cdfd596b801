// The lab's error message.

import { element, find, onClick } from '../page/dom.js';

/** @param {unknown[]} errors None clears it. */
export function showErrors(...errors) {
  find('[role="alert"]').replaceChildren(...errors.map((error) => element('p', {}, error instanceof Error ? error.message : String(error))));
  find('#dismiss').hidden = errors.length === 0;
}

onClick('#dismiss', showErrors);
