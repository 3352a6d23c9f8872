// @ts-check
// One pack's page, whether it is in a bay or away.
/** @import { Pack, View } from './types.js' */
import { get, packPath, Refusal } from './api.js';
import { cellBars } from './cell-bars.js';
import { chargeMeter } from './charge-meter.js';
import { el, setText } from './dom.js';
import { amount, count, margin, moment } from './format.js';
import { isStale, live } from './live.js';
import { packActions } from './pack-actions.js';
import { packCharts } from './pack-charts.js';
import { packEvents } from './pack-events.js';
import { alarms, chargerWords, chargingWords, standing, stateWords } from './words.js';

// At the default update interval, about ten hours of a busy pack.
const CHARTED_ENTRIES = 600;

/** @type {Record<string, (pack: Pack) => string>} */
const FACTS = {
  Remaining: pack => `${amount(pack.remainingAh, 2)} of ${amount(pack.fullAh, 2, 'Ah')}`,
  'When full': pack => `${amount(pack.fullAh, 2, 'Ah')} ${margin(pack.fullMarginAh, 2)}`,
  'By its own count': pack => amount(pack.reportedSocPercent, 0, '%'),
  Voltage: pack => amount(pack.voltageV, 2, 'V'),
  Current: pack => amount(pack.currentA, 2, 'A'),
  Temperature: pack => (pack.temperaturesC?.length ? pack.temperaturesC : [pack.temperatureC]).map(each => amount(each, 1, '°C')).join(', '),
  'Capacity health': pack => amount(pack.capacityHealthPercent, 0, '%'),
  'Resistance health': pack => amount(pack.resistanceHealthPercent, 0, '%'),
  Cycles: pack => count(pack.cycleCount),
  'In / out': pack => `${amount(pack.chargedAh, 1)} / ${amount(pack.dischargedAh, 1, 'Ah')}`,
};

/** @param {string} id @returns {View} */
export function packView(id) {
  const [meter, cells, charts, events, badge] = [chargeMeter(), cellBars(), packCharts(), packEvents(id), el('span')];
  const [place, state, charger, reason, readiness, alarm] = ['muted', 'state', 'charger', 'reason muted', 'muted', 'alarm'].map(className => el('p', { className }));
  const facts = Object.entries(FACTS).map(([name, read]) => ({ name, read, value: el('dd') }));
  const actions = packActions(id, see);
  const now = el('section', { className: 'panel now' },
    el('div', {}, meter.element, state, charger, reason, readiness, alarm),
    el('dl', {}, ...facts.map(({ name, value }) => el('div', {}, el('dt', { className: 'muted' }, name), value))),
    cells.element);
  const body = el('div', { className: 'pack', hidden: true }, now, charts.element, el('div', {}, actions.element, events.element));
  /** @type {Pack|undefined} */
  let pack;
  let hasChanged = true;

  /** @param {Pack} seen */
  function see(seen) {
    if (seen.id !== id) return;
    [pack, hasChanged] = [seen, true];
    update();
  }

  function update() {
    if (!pack) return;
    const bay = pack.bay === null ? undefined : live.bays.get(pack.bay);
    body.hidden = false;
    now.dataset.flow = pack.flow;
    now.classList.toggle('stale', isStale(pack));
    badge.className = `badge ${standing(pack)}`;
    setText(badge, standing(pack));
    setText(place, [pack.bay === null ? 'In no bay' : `In bay ${pack.bay}`, pack.chip, pack.isProvisional && 'provisional id'].filter(Boolean).join(' · '));
    setText(state, stateWords(pack));
    setText(charger, chargerWords(bay, pack));
    setText(reason, chargingWords(pack));
    setText(readiness, readinessWords(pack));
    setText(alarm, alarms(bay, pack).join('\n'));
    for (const { read, value } of facts) setText(value, read(pack));
    meter.show(pack);
    cells.show(pack);
    actions.show(pack, bay);
  }

  async function poll() {
    const path = packPath(id);
    try {
      // A pack that is away is not in the stream, and may have left while the link was down.
      const [before, fetched] = [pack, await get(path)];
      if (pack === before && JSON.stringify(fetched) !== JSON.stringify(pack)) see(fetched);
      if (!hasChanged) return;
      hasChanged = false;
      const [history, report] = await Promise.all([get(`${path}/history?limit=${CHARTED_ENTRIES}`), get(`${path}/report`)]);
      charts.showReadings(history.entries);
      charts.showVisits(report.visits);
      charts.showCycles(report);
      await events.refresh(history.entries);
    } catch (error) {
      hasChanged = true;
      if (!(error instanceof Refusal && error.status === 404)) throw error;
      setText(place, error.message);
    }
  }

  live.onPack = see;
  return { title: id, element: el('div', {}, el('header', { className: 'title' }, el('h1', {}, id), badge, place), body), update, poll };
}

/** @param {Pack} pack */
function readinessWords(pack) {
  if (live.link !== 'live') return '';
  if (pack.reservedUntil) return `Reserved${pack.reservedFor ? ` for ${pack.reservedFor}` : ''} until ${moment(pack.reservedUntil)}`;
  return pack.whyNotReady ? `Not ready: ${pack.whyNotReady}` : 'Ready to hand out';
}
