// @ts-check
// How many packs are in each list, and the spread of their health.
/** @import { View } from './types.js' */
import { get } from './api.js';
import { el, panel, setText } from './dom.js';
import { count } from './format.js';
import { download, figure, redraw, row, when } from './hub-parts.js';

/** @typedef {{fromPercent: ?number, toPercent: ?number, packs: number}} Band */

/** @param {Band} band */
const bandWords = ({ fromPercent, toPercent }) =>
  fromPercent === null ? `Under ${toPercent} %` : toPercent === null ? `${fromPercent} % or more` : `${fromPercent} to ${toPercent} %`;

/** @param {string} label @param {number} packs @param {number} most */
function barRow(label, packs, most) {
  const fill = el('i');
  fill.style.width = `${packs && Math.max(1, 100 * packs / most)}%`;
  return row(label, count(packs), el('div', { className: 'bar', ariaHidden: 'true' }, fill));
}

/** @returns {View} */
export function healthView() {
  const [totals, bars, note] = [el('dl', { className: 'panel figures' }), el('tbody'), el('p', { className: 'muted' })];

  async function poll() {
    const fleet = await get('api/fleet');
    redraw(totals, [
      figure('Packs', count(fleet.packs), '#/packs'),
      figure('In a bay', count(fleet.inBays)),
      figure('To retire', count(fleet.toRetire), '#/packs?list=retire'),
      figure('Quarantined', count(fleet.quarantined), '#/packs?list=quarantined'),
      figure('Not seen for long', count(fleet.unseen), '#/packs?list=unseen'),
      figure('In two places', count(fleet.inTwoPlaces), '#/packs?list=twins'),
    ]);
    /** @type {Band[]} */
    const bands = fleet.health;
    const most = Math.max(...bands.map(band => band.packs));
    redraw(bars, bands.toReversed().map(band => barRow(bandWords(band), band.packs, most)));
    setText(note, `Packs by their learned capacity against a new pack's, as at ${when(fleet.countedAt)}.${fleet.unknownHealth ? ` It is not known yet for ${count(fleet.unknownHealth)} more.` : ''}`);
  }

  const spread = panel('The spread of health', note, el('table', { className: 'spread' }, bars), el('div', { className: 'buttons' }, download('All packs (CSV)', 'api/packs.csv')));
  return { title: 'Health', element: el('div', {}, el('h1', {}, 'Health'), totals, spread), poll };
}
