// Builds and updates elements. Text only ever becomes text nodes, so users' text is never markup.

/** @typedef {Node | string | null | undefined | false} Leaf */
/** @typedef {Leaf | Leaf[]} Child */
/** @typedef {string | number | boolean | null | undefined} Value */

/**
 * @template {keyof HTMLElementTagNameMap} T
 * @param {T} tag
 * @param {string | Record<string, Value | (() => unknown)>} [attributes] or just the classes;
 *   `onclick` is a handler
 * @param {Child[]} children
 */
export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  const all = typeof attributes === "string" ? { class: attributes } : attributes;
  for (const [name, value] of Object.entries(all)) {
    if (typeof value === "function") {
      element.onclick = value;
    } else if (name === "style") {
      // The content security policy refuses the attribute, but allows the object model.
      element.style.cssText = String(value);
    } else if (value != null && value !== false && !(name === "class" && value === "")) {
      element.setAttribute(name, value === true ? "" : String(value));
    }
  }
  element.append(...nodes(children));
  return element;
}

/**
 * Makes an element's content equal to `children`, changing only what differs. Focus, selection
 * and scroll positions thus outlast each poll.
 *
 * @param {Element} target
 * @param {Child[]} children
 */
export function paint(target, ...children) {
  const fresh = nodes(children);
  const old = [...target.childNodes];
  old.slice(fresh.length).forEach((node) => node.remove());
  fresh.forEach((node, i) => {
    const current = old[i];
    if (current) {
      patch(current, node);
    } else {
      target.append(node);
    }
  });
}

/** @param {ChildNode} current @param {Node} fresh */
function patch(current, fresh) {
  if (current instanceof Text && fresh instanceof Text) {
    if (current.data !== fresh.data) {
      current.data = fresh.data;
    }
  } else if (
    isSameThing(current, fresh) &&
    current instanceof HTMLElement &&
    fresh instanceof HTMLElement
  ) {
    for (const name of new Set([...current.getAttributeNames(), ...fresh.getAttributeNames()])) {
      const value = fresh.getAttribute(name);
      if (value === null) {
        current.removeAttribute(name);
      } else if (name === "style") {
        current.style.cssText = value;
      } else if (value !== current.getAttribute(name)) {
        current.setAttribute(name, value);
      }
    }
    current.onclick = fresh.onclick;
    paint(current, [...fresh.childNodes]);
  } else if (!current.isEqualNode(fresh)) {
    current.replaceWith(fresh);
  }
}

/**
 * A `data-key` keeps a button under the finger or the focus from coming to mean another thing.
 *
 * @param {Node} a @param {Node} b
 */
function isSameThing(a, b) {
  const key = (/** @type {Node} */ node) => node instanceof HTMLElement && node.dataset.key;
  return a.nodeName === b.nodeName && key(a) === key(b);
}

/** @param {Child[]} children */
function nodes(children) {
  return children
    .flat()
    .flatMap((child) => (child ? [typeof child === "string" ? new Text(child) : child] : []));
}

/** A colour of the theme, for a canvas. @param {string} name */
export function themeColour(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
}
