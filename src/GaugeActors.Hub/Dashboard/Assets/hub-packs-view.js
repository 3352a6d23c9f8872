// @ts-check
// The search for a pack, and the fleet's lists. The filter is in the address, so that it can be linked to.
/** @import { View } from './types.js' */
import { form } from './actions.js';
import { el, field, panel } from './dom.js';
import { packList } from './hub-pack-list.js';

const LONGEST_ID = 200, UNSEEN_DAYS = '30';

const LISTS = new Map([
  ['', { title: 'All', about: '', none: 'No station has reported a pack yet.' }],
  ['retire', { title: 'To retire', about: 'A station has flagged these to be pulled.', none: 'No pack is flagged.' }],
  ['quarantined', { title: 'Quarantined', about: 'No station charges these or hands them out.', none: 'No pack is quarantined.' }],
  ['unseen', { title: 'Not seen for long', about: 'The longest unseen come first.', none: 'Every pack has been seen in that time.' }],
  ['twins', { title: 'One id in two places', about: 'Each of these ids was at two stations at once in the last 30 days, so its totals mix two packs.', none: 'No id has been in two places lately.' }],
]);

/** @param {Record<string, string>} filter */
const go = async filter => { location.hash = `#/packs?${new URLSearchParams(filter)}`; };

/** @param {URLSearchParams} filter @returns {View} */
export function packsView(filter) {
  const [text, chosen] = [filter.get('search'), filter.get('list') ?? ''];
  const list = text || !LISTS.has(chosen) ? { title: 'Found', about: '', none: 'No id starts or ends with that.' } : /** @type {{title: string, about: string, none: string}} */ (LISTS.get(chosen));
  const search = el('input', { name: 'search', type: 'search', value: text ?? '', maxLength: LONGEST_ID, autocomplete: 'off' });
  const days = el('input', { name: 'days', type: 'number', min: '0', max: '36500', step: 'any', required: true, value: filter.get('days') ?? UNSEEN_DAYS });
  const tabs = [...LISTS].map(([name, { title }]) =>
    el('a', { className: 'button', href: name ? `#/packs?list=${name}` : '#/packs', ariaCurrent: !text && name === chosen ? 'page' : null }, title));
  const packs = packList(filter, list.none);
  return {
    title: 'Packs',
    element: el('div', { className: 'stack' },
      el('h1', {}, 'Packs'),
      form('Search', [field('The start or the end of an id', search)], () => go({ search: search.value.trim() })),
      el('div', { className: 'buttons lists' }, ...tabs),
      panel(list.title, el('p', { className: 'muted' }, list.about),
        ...chosen === 'unseen' ? [form('Show', [field('Days', days)], () => go({ list: chosen, days: days.value }))] : [], packs.element)),
    poll: packs.load,
  };
}
