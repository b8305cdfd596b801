// What the shader editor and the lab's exercises share: a text field for WGSL, with its lines' numbers.

/**
 * Makes a shader look as the compiler reads it. WGSL ends a comment at line breaks that a text field does not show, and
 * Unicode's direction controls can make code seem to lie inside a comment.
 *
 * @param {string} shader
 */
export const readable = (shader) => shader.replace(/\r\n|[\r\v\f\u0085\u2028\u2029]/g, '\n').replace(/\p{Bidi_Control}/gu, ' ');

/** @param {HTMLTextAreaElement} field The numbers go into the element before it. @param {number} [faultyLine] */
export function numberLines(field, faultyLine) {
  const numbers = field.value.split('\n').map((_, index) => `${index + 1 === faultyLine ? '▶ ' : ''}${index + 1}`);
  /** @type {Element} */ (field.previousElementSibling).textContent = numbers.join('\n');
  field.rows = Math.max(numbers.length + 1, 6);
}

/** As typing does it, so that Undo brings back what was there. @param {HTMLTextAreaElement} field @param {string} text */
export function replaceText(field, text) {
  const isEmpty = !field.value;
  if (!isEmpty) {
    field.focus();
    field.select();
  }
  if (isEmpty || !document.execCommand('insertText', false, text)) field.value = text;
}
