// @ts-check
// One bay in the grid. It is built once and changed in place, so the focus survives updates.
/** @import { Bay, Pack } from './types.js' */
import { button } from './actions.js';
import { packLink, post } from './api.js';
import { cellBars } from './cell-bars.js';
import { chargeMeter } from './charge-meter.js';
import { el, setText } from './dom.js';
import { count } from './format.js';
import { healthWords } from './health-words.js';
import { isStale, live } from './live.js';
import { lockWords, taskAt } from './swap-words.js';
import { alarms, bayWords, chargerWords, chargingWords, standing, stateWords, temperatureWords } from './words.js';

/** In points. @param {Pack} pack */
const healthMargin = ({ fullMarginAh, designCapacityAh }) => fullMarginAh === null || !designCapacityAh ? null : 100 * fullMarginAh / designCapacityAh;

/** @param {string} name */
export function bayCard(name) {
  const id = el('bdi');
  const [link, badge, meter, cells] = [el('a', {}, id), el('span'), chargeMeter(), cellBars()];
  const [state, charger, reason, alarm, figures, task, lock] = ['state', 'charger', 'reason muted', 'alarm', 'muted', 'task', 'lock muted'].map(className => el('p', { className }));
  const health = el('p', { className: 'health' });
  const hand = button('', async () => {
    await post(`api/simulator/${live.bays.get(name)?.state === 'empty' ? 'insert' : 'pull'}`, { bay: name });
  });
  const element = el('li', { className: 'card' },
    el('header', {}, el('h2', {}, name), link, badge), task, meter.element, state, charger, reason, alarm, cells.element,
    el('footer', {}, el('div', {}, health, el('div', { className: 'details' }, figures, lock)), hand));
  element.dataset.bay = name;

  return {
    element,

    /** @param {Bay} bay @param {Pack} [pack] */
    show(bay, pack) {
      const [troubles, word, verb] = [alarms(bay, pack), standing(pack), bay.state === 'empty' ? 'Insert' : 'Pull'];
      element.dataset.flow = pack?.flow ?? 'none';
      element.classList.toggle('stale', pack ? isStale(pack) : live.link !== 'live');
      element.classList.toggle('alarmed', troubles.length > 0);
      link.hidden = meter.element.hidden = !pack;
      if (pack) {
        link.href = packLink(pack.id);
        link.title = pack.id;
        setText(id, pack.id);
        meter.show(pack);
      }

      badge.className = `badge ${word}`;
      setText(badge, word);
      setText(state, pack ? stateWords(pack) : bayWords(bay));
      setText(charger, chargerWords(bay, pack));
      setText(reason, bay.charger === 'full' ? '' : chargingWords(pack));
      setText(alarm, troubles.join('\n'));
      setText(health, pack ? `Health ${healthWords(pack.capacityHealthPercent, healthMargin(pack))}` : '');
      setText(figures, pack ? `${count(pack.cycleCount)} ${pack.cycleCount === 1 ? 'cycle' : 'cycles'} · ${temperatureWords(pack)}` : '');
      setText(task, taskAt(name));
      setText(lock, lockWords(name));
      element.classList.toggle('open', taskAt(name) !== '');
      cells.show(pack);
      hand.hidden = !live.station?.simulated;
      hand.ariaLabel = `${verb} ${name}`;
      setText(hand, verb);
    },
  };
}
