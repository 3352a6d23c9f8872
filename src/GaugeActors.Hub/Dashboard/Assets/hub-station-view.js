// @ts-check
// One station, the packs in its bays, and its credential.
/** @import { View } from './types.js' */
/** @import { Station } from './hub-types.js' */
import { button } from './actions.js';
import { get, post } from './api.js';
import { el, panel, setText } from './dom.js';
import { amount } from './format.js';
import { invitation } from './hub-invitation.js';
import { packList } from './hub-pack-list.js';
import { figure, redraw, stationPath, when } from './hub-parts.js';
import { stateBadge, troubles } from './hub-stations-view.js';

const ENROLMENT = {
  none: 'It has no credential.',
  invited: 'It has a code, and has not used it yet.',
  enrolled: 'It has a credential of its own. With a new code it can enrol again.',
  revoked: 'It is revoked, and needs a new code to come back.',
};

/** @param {string} name @returns {View} */
export function stationView(name) {
  const [title, figures, alarms, enrolment] = [el('div', { className: 'title' }, el('h1', {}, name)), el('dl', { className: 'figures' }), el('div'), el('p')];
  const [packs, code] = [packList(new URLSearchParams({ station: name }), 'Its bays hold no pack.'), invitation()];

  /** @param {Station} station */
  function show(station) {
    redraw(title, [el('h1', {}, name), stateBadge(station)]);
    redraw(figures, [
      figure('Ready packs', amount(station.readyPacks, 0)),
      figure('Packs', amount(station.packs, 0)),
      figure('Bays', amount(station.bays, 0)),
      figure('Last heard', when(station.heardAt)),
      figure('Version', station.version?.split('+')[0] ?? '–'),
    ]);
    redraw(alarms, troubles(station).map(text => el('p', { className: 'alarm' }, text)));
    setText(enrolment, ENROLMENT[station.enrolment]);
    revoke.hidden = station.enrolment === 'revoked';
  }

  const poll = () => Promise.all([get(stationPath(name)).then(show), packs.load()]).then(() => {});
  const revoke = button('Revoke', async () => {
    if (!confirm(`Revoke ${name}? It goes on working, but sends nothing and hears of no quarantine until it enrols again.`)) return;
    show(await post(`${stationPath(name)}/revoke`));
    code.element.hidden = true;
    return `${name} is revoked.`;
  });
  const actions = el('div', { className: 'buttons order' }, button('New code', () => code.ask(name).then(poll)), revoke);
  return {
    title: name,
    element: el('div', {}, title, el('section', { className: 'panel' }, figures, alarms), panel('In its bays', packs.element), panel('Enrolment', enrolment, actions, code.element)),
    poll,
  };
}
