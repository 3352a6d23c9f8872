// @ts-check
// A pack's readings over time, and its capacity over its visits and cycles.
/** @import { Cycle, Entry, Figure, Visit } from './types.js' */
/** @import { Point } from './chart.js' */
import { chart } from './chart.js';
import { el } from './dom.js';
import { moment } from './format.js';

export function packCharts() {
  /** @type {[Figure, ReturnType<typeof chart>][]} */
  const overTime = [
    ['socPercent', chart({ title: 'Charge, with its margin', unit: '%', digits: 0, leastSpan: 100, range: [0, 100], label: moment })],
    ['voltageV', chart({ title: 'Voltage', unit: 'V', digits: 2, leastSpan: 0.2, label: moment })],
    ['currentA', chart({ title: 'Current', unit: 'A', digits: 2, leastSpan: 0.2, label: moment })],
    ['temperatureC', chart({ title: 'Temperature', unit: '°C', digits: 1, leastSpan: 10, label: moment })],
  ];
  let lastCycle = 0;
  const capacity = chart({
    title: 'Capacity over cycles', unit: 'Ah', digits: 2, leastSpan: 0.2, label: cycle => cycle > lastCycle ? 'now' : `cycle ${cycle}`,
  });
  const visits = chart({ title: 'Capacity over visits', unit: 'Ah', digits: 2, leastSpan: 0.2, label: moment });

  return {
    element: el('div', { className: 'charts' }, ...overTime.map(([, { element }]) => element), visits.element, capacity.element),

    /** @param {Entry[]} entries Newest first. */
    showReadings: entries => overTime.forEach(([figure, { show }]) => show(runsOf(entries.toReversed(), figure))),

    /**
     * A cycle is counted before the pack is empty, which is when its capacity is learned. So the line goes on to the present figure.
     * @param {{cycles: Cycle[], capacityAh: ?number}} report
     */
    showCycles({ cycles, capacityAh }) {
      // A swap station sees no discharge, and so never counts a cycle.
      capacity.element.hidden = cycles.length === 0;
      lastCycle = cycles.at(-1)?.cycle ?? 0;
      const untilNow = [...cycles, { cycle: lastCycle + 1, capacityAh }];
      capacity.show([untilNow.flatMap(each => each.capacityAh === null ? [] : { x: each.cycle, y: each.capacityAh })]);
    },

    /** @param {Visit[]} all */
    showVisits: all => visits.show([all.map(({ at, capacityAh, marginAh }) => ({ x: Date.parse(at), y: capacityAh, margin: marginAh }))]),
  };
}

/** The line breaks where the pack was away, since nobody saw what it did. @param {Entry[]} entries @param {Figure} figure */
function runsOf(entries, figure) {
  /** @type {Point[][]} */
  const runs = [[]];
  for (const entry of entries) {
    const y = entry[figure];
    if (entry.kind === 'removed' || entry.kind === 'inserted') runs.push([]);
    if (y !== null) runs[runs.length - 1].push({ x: Date.parse(entry.at), y, margin: figure === 'socPercent' ? entry.marginPercent : null });
  }

  return runs;
}
