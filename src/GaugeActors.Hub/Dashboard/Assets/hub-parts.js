// @ts-check
// The pieces that the hub's views share.
import { button } from './actions.js';
import { get } from './api.js';
import { el } from './dom.js';
import { moment } from './format.js';

/** @param {string} name */
export const stationPath = name => `api/stations/${encodeURIComponent(name)}`;

/** @param {string} name */
export const stationLink = name => el('a', { href: `#/stations/${encodeURIComponent(name)}` }, name);

/** @param {string} label @param {string} href */
export const download = (label, href) => el('a', { className: 'button', href, download: '' }, label);

const day = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium' });

/** A pack's life runs over years, so an earlier year is named. @param {?string} at */
export const when = at => at === null ? 'never' : new Date(at).getFullYear() === new Date().getFullYear() ? moment(at) : day.format(new Date(at));

/** Replaces only the children that differ, so that a refresh keeps the focus and a selection. @param {Element} parent @param {Element[]} children */
export function redraw(parent, children) {
  children.forEach((child, index) => {
    const shown = parent.children[index];
    if (!shown) parent.append(child);
    else if (!shown.isEqualNode(child)) shown.replaceWith(child);
  });
  while (parent.children.length > children.length) parent.lastElementChild?.remove();
}

/** A row whose first cell names it. @param {Node|string} name @param {...(Node|string)} cells */
export const row = (name, ...cells) => el('tr', {}, el('th', { scope: 'row' }, name), ...cells.map(cell => el('td', {}, cell)));

/** @param {string} label @param {string} value @param {string} [href] */
export const figure = (label, value, href) =>
  el('div', {}, el('dt', { className: 'muted' }, label), el('dd', {}, href ? el('a', { href }, value) : value));

/**
 * Steps through a route that answers a page at a time.
 * @param {string} path With its query.
 * @param {'after'|'before'} key The parameter that takes the last page's `next` or `nextBefore`.
 * @param {(page: any) => void} show
 */
export function pager(path, key, show) {
  /** Where each page that has been stepped to begins. @type {(string|number)[]} */
  const trail = [];
  /** @type {string|number|null} */
  let next = null;
  let asked = 0;
  const back = button(key === 'after' ? 'Previous' : 'Newer', async () => {
    trail.pop();
    await load();
  });
  const on = button(key === 'after' ? 'Next' : 'Older', async () => {
    if (next !== null) trail.push(next);
    await load();
  });
  back.hidden = on.hidden = true;

  async function load() {
    const [from, turn] = [trail.at(-1), ++asked];
    const page = await get(from === undefined ? path : `${path}&${key}=${encodeURIComponent(from)}`);
    if (turn !== asked) return;
    next = page.next ?? page.nextBefore ?? null;
    show(page);
    back.ariaDisabled = String(trail.length === 0);
    on.ariaDisabled = String(next === null);
    back.hidden = on.hidden = trail.length === 0 && next === null;
  }

  return { buttons: [back, on], load };
}
