// @ts-check
// The grid of bays, under a summary whose figures are also its filters.
/** @import { Bay, Pack, ReadyPacks, View } from './types.js' */
import { recentActivity } from './activity.js';
import { get } from './api.js';
import { bayCard } from './bay-card.js';
import { el, setText } from './dom.js';
import { count } from './format.js';
import { isStale, live, packIn, seeLocks } from './live.js';
import { powerBudget } from './power-budget.js';
import { swapNow } from './swap-now.js';
import { readyWords } from './swap-words.js';
import { alarms, standing } from './words.js';

/** @type {Record<string, (bay: Bay, pack?: Pack) => boolean>} */
const GROUPS = {
  Bays: () => true,
  Ready: (_, pack) => standing(pack) === 'ready',
  Charging: (_, pack) => pack?.flow === 'charging' && !isStale(pack),
  Alarms: (bay, pack) => alarms(bay, pack).length > 0,
  Stale: (_, pack) => standing(pack) === 'stale',
  Empty: bay => bay.state === 'empty',
};

// A swap's step is announced a moment before its locks move.
const LOCK_DELAY_MS = 250;

const collator = new Intl.Collator('en', { numeric: true });
const capitals = (/** @type {string} */ name) => name.search(/[^A-Z]|$/);
/** A2 before A10, and Z1 before AA1. @param {string} a @param {string} b */
const byName = (a, b) => capitals(a) - capitals(b) || collator.compare(a, b);

/** @returns {View} */
export function baysView() {
  /** @type {Map<string, ReturnType<typeof bayCard>>} */
  const cards = new Map();
  const grid = el('ul', { className: 'grid' });
  const nothing = el('p', { className: 'muted', hidden: true }, 'No bay matches.');
  const search = el('input', { type: 'search', placeholder: 'Find a bay, pack or bus', ariaLabel: 'Find a bay, pack or bus', oninput: filter });
  const [budget, swap, readiness] = [powerBudget(), swapNow({ showsEnded: false }), el('p', { className: 'readiness' })];
  const activity = recentActivity();
  /** @type {?ReadyPacks} */
  let ready = null;
  let lockedFor = live.swap;
  let chosen = 'Bays';
  const tiles = Object.keys(GROUPS).map(group => {
    const figure = el('strong');
    return { group, figure, element: el('button', { className: 'tile', onclick: () => choose(group) }, figure, ' ', el('span', {}, group)) };
  });

  /** @param {string} group */
  function choose(group) {
    chosen = group;
    filter();
  }

  function filter() {
    const bays = [...live.bays.values()];
    const wanted = search.value.trim().toLowerCase();
    for (const { group, figure, element } of tiles) {
      const members = bays.filter(bay => GROUPS[group](bay, packIn(bay))).length;
      setText(figure, count(members));
      element.ariaPressed = String(group === chosen);
      element.classList.toggle('alarmed', group === 'Alarms' && members > 0);
    }

    let shown = 0;
    for (const bay of bays) {
      const [card, pack] = [cards.get(bay.name)?.element, packIn(bay)];
      if (!card) continue;
      const matches = GROUPS[chosen](bay, pack) && [bay.name, bay.bus, pack?.id].some(text => text?.toLowerCase().includes(wanted));
      // A card never vanishes from under the keyboard.
      card.hidden = !matches && !card.contains(document.activeElement);
      if (!card.hidden) shown++;
    }

    nothing.hidden = shown > 0 || bays.length === 0;
  }

  /** @param {Set<string>} touched */
  function update(touched) {
    const known = cards.size;
    for (const name of touched) {
      const bay = live.bays.get(name);
      if (!bay) continue;
      const card = cards.get(name) ?? bayCard(name);
      cards.set(name, card);
      card.show(bay, packIn(bay));
    }

    if (cards.size !== known || cards.size !== live.bays.size) arrange();
    filter();
    budget.update();
    swap.update();
    showReadiness();
    // A failure here is met again, and shown, by the next poll.
    if (lockedFor !== live.swap) setTimeout(() => Promise.all([get('api/locks').then(seeLocks), activity.poll()]).catch(() => {}), LOCK_DELAY_MS);
    lockedFor = live.swap;
  }

  // The count is the stream's, which is newer than the last poll's, so that it agrees with the summary.
  function showReadiness() {
    setText(readiness, readyWords(ready && { ...ready, ready: [...live.bays.values()].filter(bay => GROUPS.Ready(bay, packIn(bay))).length }));
  }

  async function poll() {
    [ready] = await Promise.all([get('api/ready'), get('api/locks').then(seeLocks), budget.poll(), activity.poll()]);
    showReadiness();
  }

  // Only what is out of place is moved, because a move drops the focus.
  function arrange() {
    let next = grid.firstElementChild;
    for (const [name, { element }] of [...cards].sort(([a], [b]) => byName(a, b))) {
      if (element === next) next = next.nextElementSibling;
      else grid.insertBefore(element, next);
      if (live.bays.has(name)) continue;
      element.remove();
      cards.delete(name);
    }
  }

  const summary = el('div', { className: 'tiles', role: 'group', ariaLabel: 'Summary and filter' }, ...tiles.map(tile => tile.element));
  const element = el('div', {}, el('h1', { className: 'unseen' }, 'Bays'),
    el('div', { className: 'headline' }, readiness, budget.element), el('div', { className: 'news' }, activity.element, swap.element), el('div', { className: 'summary' }, summary, search), grid, nothing);
  return { title: 'Bays', element, update, poll };
}
