// @ts-check
// What an operator can do to a pack.
/** @import { Bay, Pack } from './types.js' */
import { button, form, guarded } from './actions.js';
import { packLink, packPath, post } from './api.js';
import { el, field, panel } from './dom.js';

const LONGEST_TEXT = 200;

/** @param {string} id @param {(pack: Pack) => void} changed Told of the pack after an action. */
export function packActions(id, changed) {
  const path = packPath(id);
  const text = (/** @type {string} */ name) => el('input', { name, required: true, maxLength: LONGEST_TEXT, autocomplete: 'off' });
  const [name, reason] = [text('name'), text('reason')];
  const percent = el('input', { name: 'charge', type: 'number', min: '0', max: '100', step: 'any', required: true });
  const file = el('input', { type: 'file', accept: '.json', hidden: true, onchange: guarded(importFile) });
  let bayName = '';

  /** @param {string} verb @param {object} body @param {string} done */
  async function order(verb, body, done) {
    changed(await post(`${path}/${verb}`, body));
    reason.value = percent.value = '';
    return done;
  }

  async function importFile() {
    const chosen = file.files?.[0];
    if (!chosen) return;
    const learned = await chosen.text().then(JSON.parse).catch(() => null);
    file.value = '';
    if (typeof learned?.packId !== 'string') throw new Error(`${chosen.name} is not a pack's export.`);
    if (learned.packId !== id) throw new Error(`${chosen.name} is for pack ${learned.packId}, not this one.`);
    changed(await post('api/import', learned));
    return 'Imported. The pack takes it up at its next reading.';
  }

  const naming = form('Name it', [field('Scan or type its id', name)], async () => {
    const given = name.value.trim();
    await post(`api/bays/${encodeURIComponent(bayName)}/pack`, { id: given });
    location.replace(packLink(given));
    return `The pack in bay ${bayName} is now ${given}.`;
  });
  const quarantine = form('Quarantine', [field('Reason to quarantine', reason)], () => order('quarantine', { reason: reason.value }, 'Quarantined.'));
  const release = button('Release', () => order('release', {}, 'Released.').finally(() => reason.focus()));
  const charge = form('Set charge', [field('Known charge (%)', percent)], () => order('charge', { socPercent: percent.valueAsNumber }, 'The charge is set.'));
  const download = (/** @type {string} */ label, /** @type {string} */ route, /** @type {string} */ ending) =>
    el('a', { className: 'button', href: `${path}/${route}`, download: `${id}-${ending}` }, label);
  naming.hidden = true;

  return {
    element: panel('Actions', naming, quarantine, charge, el('div', { className: 'buttons' },
      release,
      download('Report (JSON)', 'report', 'report.json'),
      download('Report (CSV)', 'report.csv', 'report.csv'),
      download('Download as a log', 'log.csv', 'log.csv'),
      download('Export', 'export', 'export.json'),
      el('button', { onclick: () => file.click() }, 'Import…'),
      file)),

    /** @param {Pack} pack @param {Bay} [bay] */
    show(pack, bay) {
      const wasHidden = naming.hidden;
      bayName = pack.bay ?? '';
      naming.hidden = !(bay && pack.isProvisional);
      // A barcode reader types wherever the focus is.
      if (wasHidden && !naming.hidden) name.focus({ preventScroll: true });
      charge.hidden = pack.bay === null;
      release.hidden = pack.quarantine === null && pack.flags.length === 0 && pack.lastingAlarms.length === 0;
    },
  };
}
