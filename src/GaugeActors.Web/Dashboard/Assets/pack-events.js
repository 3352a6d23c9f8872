// @ts-check
// What has happened to a pack, newest first, a page at a time.
/** @import { Entry, HistoryPage } from './types.js' */
import { button } from './actions.js';
import { get, packPath } from './api.js';
import { el, panel } from './dom.js';
import { moment } from './format.js';

const PAGE = 12;

/** @param {string} id */
export function packEvents(id) {
  const list = el('ol', { className: 'rows events' });
  /** Where each page that has been stepped back to begins. @type {number[]} */
  const trail = [];
  /** @type {?number} */
  let nextBefore = null;
  let seen = -1;
  const newer = button('Newer', async () => {
    trail.pop();
    await load();
  });
  const older = button('Older', async () => {
    if (nextBefore !== null) trail.push(nextBefore);
    await load();
  });

  async function load() {
    const before = trail.at(-1);
    /** @type {HistoryPage} */
    const page = await get(`${packPath(id)}/history?notable=true&limit=${PAGE}${before ? `&before=${before}` : ''}`);
    if (before !== trail.at(-1)) return;
    nextBefore = page.nextBefore;
    list.replaceChildren(...page.entries.length ? page.entries.map(row) : [el('li', { className: 'muted' }, 'Only plain readings in this stretch.')]);
    // Not "disabled", which would drop the focus.
    newer.ariaDisabled = String(trail.length === 0);
    older.ariaDisabled = String(nextBefore === null);
  }

  return {
    element: panel('Events', list, el('div', { className: 'buttons' }, newer, older)),

    /** The search is dear, so it is repeated only when there is news. @param {Entry[]} recent All kinds, newest first. */
    async refresh(recent) {
      const news = recent.find(entry => entry.text !== null)?.sequence ?? 0;
      if (news === seen || trail.length > 0) return;
      await load();
      seen = news;
    },
  };
}

/** @param {Entry} entry */
const row = entry => el('li', {}, el('time', { className: 'muted', dateTime: entry.at }, moment(entry.at)), el('span', {}, entry.text ?? ''));
