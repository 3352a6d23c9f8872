// @ts-check
// A line chart in SVG, with an optional band for a margin. Pointing at it reads off a value.
import { el, setText, svg } from './dom.js';
import { amount, margin } from './format.js';

/** @typedef {{x: number, y: number, margin?: ?number}} Point */
/**
 * @typedef {object} ChartOptions
 * @property {string} title
 * @property {string} unit
 * @property {number} digits
 * @property {number} leastSpan The shortest y axis, so that noise does not look like an event.
 * @property {(x: number) => string} label
 * @property {[number, number]} [range] A fixed y axis.
 */

const HEIGHT = 170, LEFT = 44, RIGHT = 10, TOP = 10, BOTTOM = 24, BAR = 4;
const Y_STEPS = 4;

/** @param {ChartOptions} options */
export function chart({ title, unit, digits, leastSpan, label, range }) {
  const [readout, plot] = [el('span', { className: 'muted' }), el('div', { className: 'plot' })];
  /** Each run is one unbroken line. @type {Point[][]} */
  let runs = [];

  /** @param {Point} point */
  const read = point => `${amount(point.y, digits, unit)} ${margin(point.margin, digits)} · ${label(point.x)}`;

  function draw() {
    const [points, width] = [runs.flat(), plot.clientWidth];
    if (points.length === 0) return plot.replaceChildren(el('p', { className: 'muted' }, 'No readings yet.'));
    const [xs, ys, latest] = [points.map(point => point.x), points.map(point => point.y), points[points.length - 1]];
    const [first, last, least, most] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
    const edges = points.flatMap(point => [point.y - (point.margin ?? 0), point.y + (point.margin ?? 0)]);
    const ticks = roundTicks(range?.[0] ?? Math.min(...edges), range?.[1] ?? Math.max(...edges), leastSpan);
    const [low, high] = [ticks[0], ticks[ticks.length - 1]];
    const x = (/** @type {number} */ value) => LEFT + (width - LEFT - RIGHT) * (last > first ? (value - first) / (last - first) : 1);
    const y = (/** @type {number} */ value) => TOP + (HEIGHT - TOP - BOTTOM) * Math.min(1, Math.max(0, (high - value) / (high - low)));
    const trace = (/** @type {Point[]} */ run, side = 0) => run.map(point => `${x(point.x)},${y(point.y + side * (point.margin ?? 0))}`).join(' ');
    // A lone point's margin has no width of its own.
    const bar = (/** @type {Point} */ point) => [[-1, 1], [1, 1], [1, -1], [-1, -1]].map(([across, up]) => `${x(point.x) + across * BAR},${y(point.y + up * (point.margin ?? 0))}`).join(' ');

    const dot = svg('circle', { class: 'dot', r: 3.5 });
    const mark = (/** @type {Point} */ point) => {
      dot.setAttribute('transform', `translate(${x(point.x)} ${y(point.y)})`);
      setText(readout, read(point));
    };
    const summary = `${title}: between ${amount(least, digits)} and ${amount(most, digits, unit)}, lately ${read(latest)}`;
    plot.replaceChildren(svg('svg', { width, height: HEIGHT, role: 'img', 'aria-label': summary },
      ...ticks.flatMap(tick => [
        svg('line', { class: 'rule', x1: LEFT, x2: width - RIGHT, y1: y(tick), y2: y(tick) }),
        svg('text', { x: LEFT - 8, y: y(tick) + 4, 'text-anchor': 'end' }, String(Number(tick.toPrecision(6))).replace('-', '−')),
      ]),
      svg('text', { x: LEFT, y: HEIGHT - 4 }, last > first ? label(first) : ''),
      svg('text', { x: width - RIGHT, y: HEIGHT - 4, 'text-anchor': 'end' }, label(last)),
      ...runs.flatMap(run => [
        svg('polygon', { class: 'doubt', points: run.length > 1 ? `${trace(run, 1)} ${trace(run.toReversed(), -1)}` : bar(run[0]) }),
        svg('polyline', { class: 'line', points: trace(run) }),
      ]),
      dot));
    mark(latest);
    plot.onpointerleave = () => mark(latest);
    plot.onpointermove = event => {
      const pointer = event.clientX - plot.getBoundingClientRect().left;
      const distance = (/** @type {Point} */ point) => Math.abs(x(point.x) - pointer);
      mark(points.reduce((nearest, point) => distance(point) < distance(nearest) ? point : nearest));
    };
  }

  new ResizeObserver(draw).observe(plot);
  return {
    element: el('figure', { className: 'panel' }, el('figcaption', {}, el('h2', {}, `${title} (${unit})`), readout), plot),

    /** @param {Point[][]} lines */
    show(lines) {
      runs = lines.filter(run => run.length > 0);
      draw();
    },
  };
}

/** Round values that enclose a range. @param {number} least @param {number} most @param {number} leastSpan */
function roundTicks(least, most, leastSpan) {
  const padding = Math.max(0, leastSpan - (most - least)) / 2;
  const rough = (most - least + 2 * padding) / Y_STEPS;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 2.5, 5].find(factor => factor * decade >= rough) ?? 10);
  const [from, to] = [Math.floor((least - padding) / step), Math.ceil((most + padding) / step)];
  return Array.from({ length: to - from + 1 }, (_, index) => (from + index) * step);
}
