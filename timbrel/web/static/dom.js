// Building elements. Strings only ever become text nodes, so a title cannot become markup.

export const $ = (id) => document.getElementById(id);

export function h(tag, attributes = {}, ...children) {
  const isSvg = ["svg", "use", "path", "rect"].includes(tag);
  const element = isSvg
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== undefined) element.setAttribute(name, value);
  }
  element.append(...children.flat(2).filter(Boolean));
  return element;
}

export const icon = (name) => h("svg", { class: name }, h("use", { href: `#i-${name}` }));

export function clock(seconds) {
  const whole = Math.floor(seconds);
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  const two = (number) => String(number).padStart(2, "0");
  return `${hours ? `${hours}:${two(minutes)}` : minutes}:${two(whole % 60)}`;
}

export const spoken = (name) => name.replaceAll("-", " ");

export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

export const parted = (items, mark) => items.filter(Boolean).flatMap((item, n) => (n ? [mark, item] : [item]));

export function tell(text, ...more) {
  $("message").replaceChildren(text, ...more);
  $("message").hidden = !text;
}
