// How tracks look: a row in the list, and the large view with its timeline.
import { api } from "./api.js";
import { clock, h, icon } from "./dom.js";
import { play, seek, togglePreview } from "./player.js";

const PRESENT = 0.5;
const spoken = (name) => name.replaceAll("-", " ");
const bySureness = (scores) => Object.keys(scores).sort((a, b) => scores[b] - scores[a]);
export const playing = (scores) => bySureness(scores).filter((name) => scores[name] >= PRESENT);

function cover(track, queue) {
  const picture = h("img", { src: `api/tracks/${track.id}/cover`, alt: "", loading: "lazy" });
  picture.addEventListener("error", () => picture.remove());
  const button = h(
    "button",
    { class: "cover", "aria-label": `Preview ${track.title}`, onclick: () => togglePreview(track, queue) },
    picture,
    icon("play"),
    icon("pause"),
  );
  const hue = [...(track.album + track.title)].reduce((sum, c) => (sum * 31 + c.codePointAt(0)) % 360, 7);
  button.style.setProperty("--hue", hue);
  return button;
}

function waveform(track, levels) {
  const wave = h("div", {
    class: "wave",
    title: "Play the whole track from here",
    onclick: (event) => {
      const box = wave.getBoundingClientRect();
      seek(track, ((event.clientX - box.left) / box.width) * track.duration);
    },
  });
  Promise.resolve(levels).then((values) => {
    const [from, to] = [track.thumbnail.start, track.thumbnail.end].map((t) => (values.length * t) / track.duration);
    const bars = (keep) => values.map((v, x) => (keep(x + 0.5) ? `M${x + 0.5} ${9.7 - 9 * v}V${10.3 + 9 * v}` : "")).join("");
    wave.append(
      h(
        "svg",
        { viewBox: `0 0 ${values.length} 20`, preserveAspectRatio: "none", "aria-hidden": true },
        h("rect", { x: from, width: to - from, height: 20 }),
        h("path", { d: bars((x) => x < from || x > to) }),
        h("path", { class: "thumbnail", d: bars((x) => x >= from && x <= to) }),
      ),
    );
  });
  return wave;
}

function tags({ instruments, shared = [], lacking = [] }) {
  const tag = (name, kind, title) => h("li", { class: kind, title }, spoken(name));
  return h(
    "ul",
    { class: "tags" },
    shared.map((name) => tag(name, "shared", "Also in the example")),
    playing(instruments).filter((name) => !shared.includes(name)).map((name) => tag(name, "", "")),
    lacking.map((name) => tag(name, "lacking", "In the example, not here")),
  );
}

const credit = (track) => [track.artist, track.album].filter(Boolean).join(" · ");

export function row(track, queue, moreLink) {
  const levels = api(`tracks/${track.id}`).then((details) => details.waveform, () => []);
  return h(
    "li",
    { class: "row", "data-track": track.id },
    cover(track, queue),
    h(
      "div",
      { class: "names" },
      h("a", { href: `#track=${track.id}`, class: "title" }, track.title),
      h("span", {}, credit(track)),
    ),
    tags(track),
    waveform(track, levels),
    "score" in track
      ? h("span", { class: "score", title: "Score" }, `${Math.round(100 * track.score)}`)
      : h("span", { class: "length" }, clock(track.duration)),
    h("a", { class: "pill like", href: moreLink }, "More like this"),
  );
}

export function trackHero(track, { withTimeline }) {
  const facts = [credit(track), track.year, clock(track.duration)].filter(Boolean).join(" · ");
  return h(
    "div",
    { class: "hero", "data-track": track.id },
    cover(track, []),
    h(
      "div",
      { class: "about" },
      h("small", {}, withTimeline ? "Track" : "Tracks that sound like"),
      h("h1", {}, track.title),
      h("p", {}, facts),
      tags(track),
    ),
    h(
      "div",
      { class: "actions" },
      h("button", { class: "pill", onclick: () => play(track, { whole: true }) }, "Play whole track"),
      !withTimeline && h("a", { class: "pill", href: `#track=${track.id}` }, "Timeline"),
    ),
    withTimeline ? timeline(track) : waveform(track, track.waveform),
  );
}

function timeline(track) {
  const names = bySureness(track.instruments).filter(
    (name, rank) => rank < 3 || track.instruments[name] >= PRESENT / 2 || Math.max(...track.timeline[name]) >= PRESENT,
  );
  const lane = (name) => {
    const slices = track.timeline[name];
    const cells = slices.map((value, n) => {
      const at = (n * track.duration) / slices.length;
      const cell = h("i", { title: `${clock(at)}: ${Math.round(100 * value)}%`, onclick: () => seek(track, at) });
      cell.style.opacity = 0.05 + 0.95 * value;
      return cell;
    });
    const percent = `${Math.round(100 * track.instruments[name])}%`;
    return [h("span", {}, spoken(name)), h("div", { class: "lane" }, cells), h("span", {}, percent)];
  };
  return h("div", { class: "timeline" }, h("span"), waveform(track, track.waveform), h("span"), names.flatMap(lane));
}

export function fileHero({ name, instruments }) {
  const about = [h("small", {}, "Tracks that sound like your file"), h("h1", {}, name), tags({ instruments })];
  return h("div", { class: "hero file" }, h("div", { class: "about" }, about));
}

export function chip(name, onclick) {
  return h("button", { class: "chip", "data-name": name, onclick }, spoken(name));
}
