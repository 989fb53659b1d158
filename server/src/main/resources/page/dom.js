// Builds elements and updates them in place. Strings only ever become text nodes.

const SVG = "http://www.w3.org/2000/svg";

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== false) node.setAttribute(name, value);
  }
  node.append(...nodes(children));
  return node;
}

function nodes(children) {
  return children
    .flat(Infinity)
    .filter((child) => child !== undefined && child !== false && child !== "")
    .map((child) => (child instanceof Node ? child : document.createTextNode(child)));
}

export const h = (tag, attributes = {}, ...children) =>
  fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS(SVG, tag), attributes, children);

export const byId = (id) => document.getElementById(id);

/**
 * Gives a parent these children, keeping the nodes that are already right, so that a refresh takes
 * away neither the focus nor a selection. A node with a data-key is recognised wherever it moves.
 */
export function show(parent, ...children) {
  const focused = document.activeElement;
  patchChildren(parent, nodes(children));
  if (focused?.isConnected && focused !== document.activeElement) {
    focused.focus({ preventScroll: true });
  }
}

function patchChildren(parent, wanted) {
  const keyOf = (node, index) => `${node.nodeName} ${node.dataset?.key ?? index}`;
  const existing = new Map([...parent.childNodes].map((node, i) => [keyOf(node, i), node]));
  const result = wanted.map((node, i) => {
    const old = existing.get(keyOf(node, i));
    existing.delete(keyOf(node, i));
    return old ? patch(old, node) : node;
  });
  const kept = new Set(result);
  for (const node of [...parent.childNodes]) {
    if (!kept.has(node)) node.remove();
  }
  result.forEach((node, i) => {
    if (parent.childNodes[i] !== node) parent.insertBefore(node, parent.childNodes[i] ?? null);
  });
}

function patch(old, node) {
  if (old.nodeType === Node.TEXT_NODE) {
    if (old.data !== node.data) old.data = node.data;
    return old;
  }
  for (const name of old.getAttributeNames()) {
    if (!node.hasAttribute(name)) old.removeAttribute(name);
  }
  for (const { name, value } of node.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  patchChildren(old, [...node.childNodes]);
  return old;
}

/** Handles clicks on the elements under root that have a data-NAME, now or later. */
export function onClick(root, name, handle) {
  root.addEventListener("click", (event) => {
    const target = event.target.closest(`[data-${name}]`);
    if (target) handle(target.dataset[name], target);
  });
}
