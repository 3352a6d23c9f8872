// @ts-check
// Builds elements. A string only ever becomes a text node, so users' text stays text.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[NoInfer<Tag>]>} [properties]
 * @param {...(Node|string)} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function el(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** @param {string} tag @param {Record<string, string|number>} attributes @param {...(Node|string)} children */
export function svg(tag, attributes, ...children) {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/** Leaves unchanged text alone, which spares the layout and keeps a selection. @param {Node} node @param {string} text */
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/** @param {string} label @param {HTMLElement} input */
export const field = (label, input) => el('label', {}, el('span', {}, label), input);

/** @param {string} title @param {...Node} children */
export const panel = (title, ...children) => el('section', { className: 'panel' }, el('h2', {}, title), ...children);

/** @param {string[]} headings @param {HTMLTableSectionElement} body */
export const table = (headings, body) => el('div', { className: 'scroll' },
  el('table', {}, el('thead', {}, el('tr', {}, ...headings.map(text => el('th', { scope: 'col' }, text)))), body));
