// @ts-check
// A bar for each cell's voltage, with the lowest, the highest and the weak cell marked.
/** @import { Pack } from './types.js' */
import { el, setText } from './dom.js';
import { amount } from './format.js';
import { weakCellWords } from './words.js';

// The bars don't start at zero, or all would look alike. At this span 50 mV is half their height, and noise stays small.
const LEAST_SPAN_V = 0.1;
// The share of the height that the cells' spread may take, so that the lowest still has a bar.
const MOST_FILL = 0.8;

function cellBar(/** @type {number} */ number) {
  const [fill, mark, volts] = [el('i'), el('b', { ariaHidden: 'true' }), el('span', { className: 'volts' })];
  const element = el('li', {}, el('div', { className: 'track' }, fill), mark, el('span', { className: 'number muted' }, `${number}`), volts);
  return { element, fill, mark, volts };
}

export function cellBars() {
  /** @type {ReturnType<typeof cellBar>[]} */
  let bars = [];
  const list = el('ol', { ariaLabel: 'Cell voltages' });
  const [lowest, highest, spread, scale, weak] = [el('span'), el('span'), el('span'), el('span', { className: 'scale' }), el('p', { className: 'weak-cell' })];
  const element = el('div', { className: 'cells', hidden: true }, list, el('p', { className: 'legend muted' }, lowest, highest, spread, scale), weak);

  return {
    element,

    /** @param {Pack} [pack] */
    show(pack) {
      const cells = pack?.cellVoltagesV ?? [];
      element.hidden = cells.length === 0;
      if (!pack || cells.length === 0) return;
      if (bars.length !== cells.length) {
        bars = cells.map((_, index) => cellBar(index + 1));
        list.replaceChildren(...bars.map(bar => bar.element));
      }

      const [least, most] = [Math.min(...cells), Math.max(...cells)];
      const span = Math.max(LEAST_SPAN_V, (most - least) / MOST_FILL);
      const floor = Math.max(0, (least + most - span) / 2);
      const millivolts = Math.round(1000 * (most - least));
      const [low, high] = millivolts > 0 ? [cells.indexOf(least), cells.indexOf(most)] : [-1, -1];
      bars.forEach((bar, index) => {
        const kinds = [index === low && 'lowest', index === high && 'highest', index + 1 === pack.weakCell?.number && 'weak'].filter(Boolean);
        bar.element.className = kinds.join(' ');
        bar.element.ariaLabel = bar.element.title = [`Cell ${index + 1}`, amount(cells[index], 3, 'V'), ...kinds].join(', ');
        bar.fill.style.height = `${100 * (cells[index] - floor) / span}%`;
        setText(bar.mark, index === low ? '▼' : index === high ? '▲' : '');
        setText(bar.volts, amount(cells[index], 3));
      });

      setText(lowest, low < 0 ? `${cells.length > 1 ? 'Every cell' : 'Its cell'}: ${amount(least, 3, 'V')}` : `▼ Cell ${low + 1}: ${amount(least, 3, 'V')}`);
      setText(highest, high < 0 ? '' : `▲ Cell ${high + 1}: ${amount(most, 3, 'V')}`);
      setText(spread, low < 0 ? '' : `${amount(millivolts, 0, 'mV')} apart`);
      setText(scale, `The bars run from ${amount(floor, 2)} to ${amount(floor + span, 2, 'V')}`);
      setText(weak, weakCellWords(pack));
    },
  };
}
