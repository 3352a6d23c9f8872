// @ts-check
// Every station: whether it is online, its ready packs and its alarms.
/** @import { View } from './types.js' */
/** @import { Station } from './hub-types.js' */
import { form } from './actions.js';
import { get } from './api.js';
import { el, field, panel, setText } from './dom.js';
import { count } from './format.js';
import { invitation } from './hub-invitation.js';
import { download, figure, redraw, stationLink, when } from './hub-parts.js';

const MOST_SHOWN = 120, ALARMS_SHOWN = 3, LONGEST_NAME = 64;

/** @param {Station} station */
export const stateBadge = ({ online, enrolment, heardAt }) => el('span', { className: online ? 'badge ready' : 'badge' },
  online ? 'online' : enrolment === 'revoked' || (enrolment === 'invited' && !heardAt) ? enrolment : 'offline');

/** @param {Station} station */
export const troubles = station => [...new Set([...station.alarms, ...station.problems])];

/** What needs attention comes first. @param {Station} station */
const rank = station => station.enrolment === 'revoked' ? 3 : !station.online ? 0 : troubles(station).length ? 1 : 2;

/** @param {Station} station */
function card(station) {
  const all = troubles(station);
  return el('li', { className: station.online ? 'panel' : 'panel offline' },
    el('div', { className: 'title' }, el('h2', {}, stationLink(station.name)), stateBadge(station)),
    el('p', { className: 'stock' }, ...station.bays === null ? [] : [el('strong', {}, `${station.readyPacks} ready`), ` · ${station.packs} of ${station.bays} bays in use`]),
    el('p', { className: 'muted' }, station.online ? '' : station.heardAt ? `Last heard ${when(station.heardAt)}` : 'Not heard yet'),
    ...all.slice(0, ALARMS_SHOWN).map(text => el('p', { className: 'alarm' }, text)),
    el('p', { className: 'muted' }, all.length > ALARMS_SHOWN ? `and ${all.length - ALARMS_SHOWN} more` : ''));
}

/** @returns {View} */
export function stationsView() {
  const [totals, cards, more] = [el('dl', { className: 'panel figures' }), el('ul', { className: 'stations' }), el('p', { className: 'muted' })];
  const filter = el('input', { type: 'search', name: 'filter', placeholder: 'Find a station', ariaLabel: 'Find a station', oninput: show });
  const name = el('input', { name: 'station', required: true, maxLength: LONGEST_NAME, autocomplete: 'off' });
  const code = invitation();
  /** @type {Station[]} */
  let stations = [];

  function show() {
    const online = stations.filter(station => station.online), active = stations.filter(station => station.enrolment !== 'revoked');
    redraw(totals, [
      figure('Stations online', `${count(online.length)} of ${count(active.length)}`),
      figure('Ready packs there', count(online.reduce((sum, station) => sum + (station.readyPacks ?? 0), 0))),
      figure('Alarms', count(active.reduce((sum, station) => sum + station.alarms.length, 0))),
    ]);
    const found = stations.filter(station => station.name.toLowerCase().includes(filter.value.trim().toLowerCase())).sort((one, other) => rank(one) - rank(other));
    redraw(cards, found.slice(0, MOST_SHOWN).map(card));
    setText(more, stations.length === 0 ? "No station has called yet. Give one this hub's address as its gauge-actors.uplink.url."
      : found.length === 0 ? 'No station has such a name.'
      : found.length > MOST_SHOWN ? `${count(found.length - MOST_SHOWN)} more are not shown. Find one by its name.` : '');
  }

  async function poll() {
    stations = await get('api/stations');
    show();
  }

  const invite = panel('Invite a station', form('Invite', [field('Its name', name)], async () => {
    await code.ask(name.value.trim());
    name.value = '';
    await poll();
  }), code.element);
  invite.classList.add('order');
  const tools = el('div', { className: 'summary' }, filter, download('Stations (CSV)', 'api/stations.csv'));
  return { title: 'Stations', element: el('div', { className: 'stack' }, el('h1', {}, 'Stations'), totals, tools, cards, more, invite), poll };
}
