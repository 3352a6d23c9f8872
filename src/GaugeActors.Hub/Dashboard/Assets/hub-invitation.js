// @ts-check
// Asks for a station's one-time code, and shows it. The hub can't show it again.
import { post } from './api.js';
import { el } from './dom.js';
import { stationPath, when } from './hub-parts.js';

export function invitation() {
  const element = el('div', { className: 'invitation', hidden: true, ariaLive: 'polite' });
  return {
    element,

    /** @param {string} name */
    async ask(name) {
      if (/^\.{0,2}$/.test(name)) throw new Error("Expected a station's name.");
      const { code, expiresAt } = await post(`${stationPath(name)}/invite`);
      const settings = { url: new URL('.', location.href).href.slice(0, -1), station: name, code };
      element.hidden = false;
      element.replaceChildren(
        el('p', {}, `Put this in the configuration of ${name}. The code works once, until ${when(expiresAt)}, and is not shown again.`),
        el('pre', {}, `gauge-actors.uplink {\n${Object.entries(settings).map(([key, value]) => `  ${key} = ${JSON.stringify(value)}\n`).join('')}}`));
    },
  };
}
