// @ts-check
// The packs that a filter picks, a page at a time.
/** @import { FleetPack } from './hub-types.js' */
import { alarmWords, pullWords } from './alarm-words.js';
import { packLink } from './api.js';
import { el, setText, table } from './dom.js';
import { amount } from './format.js';
import { download, pager, redraw, row, stationLink, when } from './hub-parts.js';

const PAGE = 50;

/** @param {FleetPack} pack */
export const warnings = pack => [
  pack.alarms.length && `Alarm: ${pack.alarms.map(alarmWords).join(', ')}`,
  pack.quarantine && `Quarantined: ${pack.quarantine}`,
  pack.flags.length && `Pull it: ${pack.flags.map(pullWords).join(', ')}`,
  pack.inTwoPlaces && `Its id was at ${pack.inTwoPlaces.stations.join(' and ')} at once, ${when(pack.inTwoPlaces.at)}`,
].filter(text => typeof text === 'string').join('\n');

/** @param {FleetPack} pack */
export const place = ({ station, bay }) => el('span', {},
  ...station === null ? ['Not seen yet'] : bay === null ? ['Left ', stationLink(station)] : [stationLink(station), `, bay\u00a0${bay}`]);

/** @param {FleetPack} pack */
const packRow = pack => row(
  el('div', {}, el('a', { href: packLink(pack.id) }, pack.id), el('p', { className: 'alarm' }, warnings(pack))),
  place(pack), when(pack.measuredAt), amount(pack.socPercent, 0, '%'), amount(pack.capacityHealthPercent, 0, '%'), amount(pack.cycleCount, 0));

/** @param {URLSearchParams} filter @param {string} none What to say if there are none. */
export function packList(filter, none) {
  const [body, empty] = [el('tbody'), el('p', { className: 'muted' })];
  const grid = table(['Pack', 'Where', 'Last read', 'Charge', 'Health', 'Cycles'], body);
  const pages = pager(`api/packs?limit=${PAGE}&${filter}`, 'after', (/** @type {{packs: FleetPack[]}} */ { packs }) => {
    redraw(body, packs.map(packRow));
    grid.hidden = packs.length === 0;
    setText(empty, packs.length ? '' : none);
  });
  return {
    element: el('div', { className: 'packs stack' }, grid, empty, el('div', { className: 'buttons' }, ...pages.buttons, download('All of these (CSV)', `api/packs.csv?${filter}`))),
    load: pages.load,
  };
}
