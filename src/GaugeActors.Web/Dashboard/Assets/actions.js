// @ts-check
// Buttons and forms that ask something of the station, and the notice that says how it went.
import { el } from './dom.js';

/** @typedef {() => Promise<string|void>} Action Resolves to what to tell the operator. */

const NOTICE_MS = 7000;
const notice = /** @type {HTMLElement} */ (document.getElementById('notice'));
let timer = 0;

/** @param {string} label @param {Action} action */
export const button = (label, action) => el('button', { type: 'button', onclick: guarded(action) }, label);

/** Enter submits it, as a barcode reader expects. @param {string} label @param {HTMLElement[]} fields @param {Action} action */
export const form = (label, fields, action) =>
  el('form', { onsubmit: guarded(action) }, ...fields, el('button', { className: 'primary' }, label));

/** Ignores a second press while the first is under way; disabling the control would drop the focus. @param {Action} action */
export function guarded(action) {
  let busy = false;
  return async (/** @type {Event} */ event) => {
    event.preventDefault();
    if (busy) return;
    busy = true;
    try {
      tell(await action() ?? '', false);
    } catch (error) {
      tell(/** @type {Error} */ (error).message, true);
    } finally {
      busy = false;
    }
  };
}

/** @param {string} text @param {boolean} failed */
function tell(text, failed) {
  notice.textContent = failed ? `⚠ ${text}` : text;
  notice.classList.toggle('failed', failed);
  clearTimeout(timer);
  timer = setTimeout(() => notice.replaceChildren(), NOTICE_MS);
}
