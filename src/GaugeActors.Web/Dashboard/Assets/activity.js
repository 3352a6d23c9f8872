// @ts-check
// What has happened lately: the latest swap, health figure and stop of charging, with all the earlier ones folded away.
/** @import { Activity } from './types.js' */
import { get } from './api.js';
import { el, setText } from './dom.js';
import { moment } from './format.js';

const KINDS = {
  swap: { title: 'Swaps', none: 'No swap yet.' },
  health: { title: 'Health', none: 'Nothing learned since the start.' },
  charging: { title: 'Charging', none: 'No charger stopped for a fault.' },
};

/** Keeps each figure with its unit and its margin. @param {string} text */
const unbroken = text => text.replace(/(\d) (?=(V|A|°C|%)(\W|$))/g, '$1\u00a0').replaceAll(' ± ', '\u00a0±\u00a0');

/** @param {Activity} activity */
const row = ({ at, text }) => el('li', {}, el('time', { className: 'muted', dateTime: at }, moment(at)), unbroken(text));

export function recentActivity() {
  const latest = Object.entries(KINDS).map(([kind, { title, none }]) => {
    const [time, text] = [el('time'), el('p', { className: 'muted' }, none)];
    return { kind, none, time, text, element: el('div', {}, el('h3', { className: 'muted' }, title, ' ', time), text) };
  });
  const list = el('ol', { className: 'rows' });
  const all = el('details', { hidden: true }, el('summary', { className: 'muted' }, 'All recent activity'), list);
  let shown = '';

  async function poll() {
    /** @type {Activity[]} */
    const activities = await get('api/activity');
    if (shown === JSON.stringify(activities)) return;
    shown = JSON.stringify(activities);
    for (const { kind, none, time, text } of latest) {
      const activity = activities.find(each => each.kind === kind);
      setText(time, activity ? moment(activity.at) : '');
      setText(text, activity ? unbroken(activity.text) : none);
      text.className = activity ? '' : 'muted';
    }

    list.replaceChildren(...activities.map(row));
    all.hidden = activities.length === 0;
  }

  const element = el('section', { className: 'panel activity' },
    el('h2', { className: 'unseen' }, 'Recent activity'), el('div', { className: 'latest' }, ...latest.map(each => each.element)), all);
  return { element, poll };
}
