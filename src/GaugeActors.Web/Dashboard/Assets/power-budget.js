// @ts-check
// The station's power budget, and the form that changes it.
/** @import { PowerBudget } from './types.js' */
import { button, form } from './actions.js';
import { get, post } from './api.js';
import { el, field, setText } from './dom.js';
import { amount } from './format.js';
import { live } from './live.js';

const PATH = 'api/power-budget';

const watts = (/** @type {number} */ value) => amount(value, value < 100 && !Number.isInteger(value) ? 1 : 0, 'W');

export function powerBudget() {
  const figures = el('span');
  const input = el('input', { name: 'budget', type: 'number', min: '0', step: 'any', required: true });
  const lift = button('No limit', () => set(null).finally(() => input.focus()));
  const change = form('Set budget', [field('Most that all chargers may draw (W)', input)], () => set(input.valueAsNumber));
  change.append(lift);
  /** @type {?PowerBudget} */
  let budget = null;

  /** @param {?number} budgetW */
  async function set(budgetW) {
    budget = await post(PATH, { budgetW });
    input.value = '';
    update();
    return budgetW === null ? 'The power budget is lifted.' : `The power budget is ${watts(budgetW)}.`;
  }

  function update() {
    lift.hidden = budget?.budgetW === null;
    if (!budget || live.link !== 'live') setText(figures, 'unknown');
    else if (budget.budgetW === null) setText(figures, `no limit${budget.inUseW > 0 ? `, ${watts(budget.inUseW)} in use` : ''}`);
    else setText(figures, `${watts(budget.inUseW)} of ${watts(budget.budgetW)} in use`);
  }

  async function poll() {
    const [before, fetched] = [budget, await get(PATH)];
    // An answer to a change that came meanwhile is newer.
    if (budget === before) budget = fetched;
    update();
  }

  const element = el('details', { className: 'budget' },
    el('summary', {}, el('strong', {}, 'Power budget: '), figures), change,
    el('p', { className: 'muted' }, 'A change lasts until the station next starts. 0 stops every charger.'));
  return { element, update, poll };
}
