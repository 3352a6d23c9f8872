// @ts-check
// Each bus's health.
/** @import { Bus, View } from './types.js' */
import { button } from './actions.js';
import { get, post } from './api.js';
import { el, panel, setText, table } from './dom.js';
import { count } from './format.js';
import { live } from './live.js';

/** @type {Record<string, string>} */
const KINDS = { hdqUart: 'HDQ by UART', hdqGpio: 'HDQ by GPIO', sdqUart: 'SDQ by UART', i2c: 'I2C', custom: 'Custom' };
const HEADINGS = ['Bus', 'State', 'Kind', 'Transactions', 'Glitches', 'Failures'];

/** @returns {View} */
export function busesView() {
  const body = el('tbody');
  /** @type {Map<string, HTMLTableRowElement>} */
  const rows = new Map();

  /** @param {string} name */
  function addRow(name) {
    const row = el('tr', {}, el('th', { scope: 'row' }), ...HEADINGS.slice(1).map(() => el('td')));
    if (live.station?.simulated) {
      const glitch = button('Glitch', () => post('api/simulator/glitch', { bus: name }).then(() => `Put a burst of noise on ${name}.`));
      glitch.ariaLabel = `Glitch ${name}`;
      row.append(el('td', {}, glitch));
    }

    rows.set(name, row);
    return body.appendChild(row);
  }

  async function poll() {
    /** @type {Bus[]} */
    const buses = await get('api/buses');
    const faulted = Map.groupBy([...live.bays.values()].filter(bay => bay.state === 'faulted'), bay => bay.bus);
    for (const bus of buses) {
      const { cells } = rows.get(bus.name) ?? addRow(bus.name);
      const trouble = bus.fault ?? faulted.get(bus.name)?.map(bay => `${bay.name} is faulted`).join(', ');
      [bus.name, trouble ?? '✓ Working', KINDS[bus.kind] ?? bus.kind, count(bus.transactions), count(bus.glitches), count(bus.failures)]
        .forEach((text, column) => setText(cells[column], text));
      cells[1].className = trouble ? 'alarm' : '';
    }
  }

  const element = el('div', {}, el('h1', {}, 'Buses'), panel('Since the station started',
    el('p', { className: 'muted' }, 'A glitch is a try that went wrong. A failure is a transaction that ran out of tries.'),
    table(HEADINGS, body)));
  return { title: 'Buses', element, poll, update: () => element.classList.toggle('stale', live.link !== 'live') };
}
