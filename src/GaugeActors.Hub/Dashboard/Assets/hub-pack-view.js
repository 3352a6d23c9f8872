// @ts-check
// One pack: where it is, the fleet's totals, its life across stations, and its quarantine.
/** @import { View } from './types.js' */
/** @import { FleetPack, LifeEntry } from './hub-types.js' */
import { button, form } from './actions.js';
import { get, packPath, post } from './api.js';
import { chargeMeter } from './charge-meter.js';
import { el, field, panel, setText } from './dom.js';
import { amount, duration, margin } from './format.js';
import { place, warnings } from './hub-pack-list.js';
import { download, figure, pager, redraw, when } from './hub-parts.js';

const PAGE = 20, LONGEST_REASON = 200;

/** @param {LifeEntry} entry */
function details(entry) {
  if (entry.kind === 'quarantined' || entry.kind === 'released') return [entry.by && `By ${entry.by}`, `at ${entry.station ?? 'the hub'}`].filter(Boolean).join(' ').replace(/^a/, 'A');
  return [
    entry.until && (entry.isTimeSure || entry.kind === 'stay') && duration((Date.parse(entry.until) - Date.parse(entry.at)) / 1000),
    entry.countedInAh !== null && `${amount(entry.countedInAh, 2, 'Ah')} in, ${amount(entry.countedOutAh, 2, 'Ah')} out`,
    entry.socPercent !== null && `last at ${amount(entry.socPercent, 0, '%')}`,
    !entry.isTimeSure && "timed by a station's own clock",
  ].filter(Boolean).join(' · ');
}

/** @param {LifeEntry} entry */
const step = entry => el('li', { className: entry.kind },
  el('time', { className: 'muted', dateTime: entry.at }, when(entry.at)),
  el('div', {}, el('p', {}, entry.text), el('p', { className: 'muted' }, details(entry)), ...entry.notes.map(note => el('p', { className: 'note' }, note))));

/** @param {string} id @returns {View} */
export function packView(id) {
  const path = packPath(id);
  const [title, meter, read, alarm, figures] = [el('div', { className: 'title' }, el('h1', {}, id)), chargeMeter(), el('p', { className: 'muted' }), el('p', { className: 'alarm' }), el('dl')];
  const now = el('section', { className: 'panel now', hidden: true }, el('div', {}, meter.element, read, alarm), figures);
  const steps = el('ol', { className: 'rows life' });
  const life = pager(`${path}/history?limit=${PAGE}`, 'before', page => redraw(steps, page.entries.map(step)));
  const reason = el('input', { name: 'reason', required: true, maxLength: LONGEST_REASON, autocomplete: 'off' });
  const release = button('Release', () => order('release', {}, 'Released.').finally(() => reason.focus()));
  release.hidden = true;

  /** @param {FleetPack} pack */
  function show(pack) {
    redraw(title, [el('h1', {}, id), place(pack)]);
    meter.show(pack);
    setText(read, `${pack.stale ? 'Stale: last' : 'Last'} read ${when(pack.measuredAt)}`);
    setText(alarm, warnings(pack));
    redraw(figures, [
      figure('Full', `${amount(pack.fullAh, 2, 'Ah')} ${margin(pack.fullMarginAh, 2)}`),
      figure('Capacity health', amount(pack.capacityHealthPercent, 0, '%')),
      figure('Resistance health', amount(pack.resistanceHealthPercent, 0, '%')),
      figure('Cycles', amount(pack.cycleCount, 0)),
      figure('Charged in all', amount(pack.chargedAh, 2, 'Ah')),
      figure('Discharged in all', amount(pack.dischargedAh, 2, 'Ah')),
      figure('Stays', amount(pack.stays, 0)),
      figure('Chip', pack.chip ?? '–'),
    ]);
    now.hidden = false;
    now.classList.toggle('stale', pack.stale);
    release.hidden = pack.quarantine === null;
  }

  /** @param {string} verb @param {object} body @param {string} done */
  async function order(verb, body, done) {
    show(await post(`${path}/${verb}`, body));
    reason.value = '';
    await life.load();
    return `${done} Stations that are offline hear of it when they are back.`;
  }

  const actions = panel('Actions', form('Quarantine', [field('Reason to quarantine', reason)], () => order('quarantine', { reason: reason.value }, 'Quarantined.')), release);
  actions.classList.add('order');
  const history = panel('Its life across stations', steps, el('div', { className: 'buttons' }, ...life.buttons, download('All of it (CSV)', `${path}/history.csv`)));
  history.classList.add('history');
  return {
    title: id,
    element: el('div', {}, title, el('div', { className: 'pack' }, now, history, actions)),
    poll: () => get(path).then(show).then(life.load),
  };
}
