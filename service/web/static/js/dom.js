// Builds elements. Strings become text nodes and are never parsed, so users' names stay text.

export function h(selector, ...content) {
  const [tag, ...classes] = selector.split(".");
  return build(document.createElement(tag || "div"), classes, content);
}

export function svg(selector, ...content) {
  const [tag, ...classes] = selector.split(".");
  return build(document.createElementNS("http://www.w3.org/2000/svg", tag), classes, content);
}

/** Replaces an element's children. Lists are flattened; null, undefined and false are left out. */
export function fill(element, ...children) {
  const fragment = document.createDocumentFragment();
  for (const child of children.flat(Infinity)) if (isPresent(child)) fragment.append(child);
  element.replaceChildren(fragment);
  return element;
}

export function setAttributes(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (name === "style")
      Object.assign(element.style, value); // the policy forbids the attribute
    else if (isPresent(value)) element.setAttribute(name, value === true ? "" : value);
    else element.removeAttribute(name);
  }
}

function build(element, classes, content) {
  if (classes.length) element.classList.add(...classes);
  if (content[0]?.constructor === Object) setAttributes(element, content.shift());
  return fill(element, content);
}

const isPresent = (value) => value !== null && value !== undefined && value !== false;
