// @ts-check
// The station's swaps, newest first, a page at a time.
/** @import { Swap, SwappedPack } from './types.js' */
import { button } from './actions.js';
import { get, packLink } from './api.js';
import { el, panel } from './dom.js';
import { moment } from './format.js';
import { owedWords, packWords, stepWords } from './swap-words.js';

const PAGE = 10;

export function swapList() {
  const list = el('ol', { className: 'rows swaps' });
  /** Where each page that has been stepped back to begins. @type {number[]} */
  const trail = [];
  /** @type {?number} */
  let next = null;
  let asked = 0;
  const newer = button('Newer', async () => {
    trail.pop();
    await load();
  });
  const older = button('Older', async () => {
    if (next !== null) trail.push(next);
    await load();
  });

  async function load() {
    const [before, turn] = [trail.at(-1), ++asked];
    /** @type {{swaps: Swap[], next: ?number}} */
    const page = await get(`api/swaps?limit=${PAGE}${before ? `&before=${before}` : ''}`);
    if (turn !== asked) return;
    next = page.next;
    list.replaceChildren(...page.swaps.length ? page.swaps.map(row) : [el('li', { className: 'muted' }, 'There has been no swap yet.')]);
    newer.ariaDisabled = String(trail.length === 0);
    older.ariaDisabled = String(next === null);
  }

  const download = el('a', { className: 'button', href: 'api/swaps.csv', download: 'swaps.csv' }, 'All swaps (CSV)');
  return { element: panel('Past swaps', list, el('div', { className: 'buttons' }, newer, older, download)), load };
}

/** @param {string} label @param {SwappedPack[]} packs */
const moved = (label, packs) => packs.map(pack => el('p', {},
  el('strong', {}, `${label} `), el('a', { href: packLink(pack.packId) }, pack.packId), ` · bay\u00a0${pack.bay} · ${packWords(pack)}`));

/** @param {Swap} swap */
const row = swap => el('li', {},
  el('div', {},
    el('p', {}, el('strong', {}, `${swap.number} · ${swap.endedAt ? stepWords(swap) : 'Running'}`)),
    el('p', { className: 'muted' }, [moment(swap.startedAt), swap.customer, swap.settles && `settles swap ${swap.settles}`].filter(Boolean).join(' · '))),
  el('div', {}, ...moved('In', swap.packsIn), ...moved('Out', swap.packsOut), ...moved('Returned', swap.returned), ...moved('Refused', swap.refused),
    el('p', { className: 'muted' }, swap.notes.join(' ')), el('p', { className: 'alarm' }, owedWords(swap))));
