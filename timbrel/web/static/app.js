// The page's state is the address after "#", so the back button and bookmarks work.
import { api } from "./api.js";
import { $, h, tell } from "./dom.js";
import { paint, play, toggle } from "./player.js";
import { chip, fileHero, row, trackHero } from "./views.js";

const PAGE = 20;
const MOST = 1000;
let capabilities = { instruments: [], families: {} };
let status = null;
let shown = [];
let renders = 0;

const state = () => new URLSearchParams(location.hash.slice(1));

function changed(changes) {
  const next = state();
  for (const [name, value] of Object.entries(changes)) {
    if (value) next.set(name, value);
    else next.delete(name);
  }
  return `#${next}`;
}

function go(hash, { replace = false } = {}) {
  history[replace ? "replaceState" : "pushState"](null, "", hash);
  render();
}

const NO_EXAMPLE = { like: "", track: "", upload: "", q: "", n: "" };
const names = (key) => state().get(key)?.split(",") ?? [];

function request(now) {
  const ask = new URLSearchParams([...now].filter(([key]) => ["with", "without", "n", "q"].includes(key)));
  if (!ask.has("n")) ask.set("n", PAGE);
  const id = now.get("track") ?? now.get("like");
  if (id) ask.set("like", id);
  if (now.has("upload")) ask.set("upload", now.get("upload"));
  const hasExample = Boolean(id) || now.has("upload");
  if (hasExample && now.has("focus")) ask.set("focus", now.get("focus"));
  const isSearch = hasExample || (!now.has("q") && (now.has("with") || now.has("without")));
  let heading = now.has("q") ? "Matching tracks" : "Your library";
  if (isSearch) heading = hasExample ? "On the same instruments" : "By instrument";
  return { id, hasExample, heading, count: Number(ask.get("n")), path: `${isSearch ? "search" : "tracks"}?${ask}` };
}

async function render() {
  const now = state();
  const turn = ++renders;
  const { id, hasExample, heading, count, path } = request(now);
  paintFilters(now, hasExample);
  try {
    const [tracks, example] = await Promise.all([api(path), id && api(`tracks/${id}`)]);
    if (turn !== renders) return;
    const upload = JSON.parse(sessionStorage.getItem(now.get("upload")));
    const hero = example ? trackHero(example, { withTimeline: now.has("track") }) : upload && fileHero(upload);
    const focusedRow = [...$("results").children].findIndex((item) => item.contains(document.activeElement));
    shown = tracks;
    tell("");
    document.title = example ? `${example.title} – Timbrel` : "Timbrel";
    $("hero").replaceChildren(hero || "");
    $("hero").hidden = !hero;
    $("heading").textContent = heading;
    $("results").replaceChildren(
      ...tracks.map((track, n) => row(track, tracks.slice(n + 1), changed({ ...NO_EXAMPLE, like: track.id }))),
    );
    if (!tracks.length) $("results").append(h("li", { class: "nothing" }, "No track fits. Try fewer words or filters."));
    $("play-all").hidden = $("download").hidden = !tracks.length;
    $("download").href = `api/${path}&format=m3u`;
    $("more").hidden = tracks.length < count || count >= MOST;
    if (focusedRow >= 0) covers()[0]?.focus({ preventScroll: true });
    paint();
  } catch (error) {
    if (turn !== renders) return;
    shown = [];
    $("results").replaceChildren();
    $("hero").hidden = $("play-all").hidden = $("download").hidden = $("more").hidden = true;
    tell(status?.tracks ? error.message : "");
  }
}

function paintFilters(now, hasExample) {
  if (document.activeElement !== $("find")) $("find").value = now.get("q") ?? "";
  for (const button of $("chips").children) {
    const mode = ["with", "without"].find((key) => names(key).includes(button.dataset.name)) ?? "any";
    button.dataset.mode = mode;
    button.setAttribute("aria-label", `${button.textContent}: ${mode}`);
  }
  $("focus").hidden = !hasExample;
  for (const radio of $("focus").elements) radio.checked = radio.value === (now.get("focus") ?? "all");
}

function cycle(name) {
  const [wanted, unwanted] = ["with", "without"].map((key) => new Set(names(key)));
  if (wanted.delete(name)) unwanted.add(name);
  else if (!unwanted.delete(name)) wanted.add(name);
  go(changed({ with: [...wanted].join(), without: [...unwanted].join(), n: "" }));
}

async function searchWith(file) {
  const limit = capabilities.max_upload_bytes;
  if (file.size > limit) return tell(`${file.name}: larger than the limit of ${limit / 2 ** 20} MB`);
  tell(`Listening to ${file.name}…`);
  try {
    const { upload, instruments } = await api("uploads", { method: "POST", body: file });
    sessionStorage.setItem(upload, JSON.stringify({ name: file.name, instruments }));
    go(changed({ ...NO_EXAMPLE, upload }));
  } catch (error) {
    tell(`${file.name}: ${error.message}`);
  }
}

async function followLibrary() {
  try {
    const before = status;
    status = await api("status");
    const { tracks, indexing } = status;
    $("empty").hidden = tracks > 0;
    $("listing").hidden = $("filters").hidden = !tracks;
    $("indexing").hidden = !indexing;
    if (indexing) {
      $("indexing").firstChild.textContent = `Indexing: ${indexing.done} of ${indexing.total} files`;
      Object.assign($("indexing").lastChild, { max: indexing.total, value: indexing.done });
    }
    if (!before?.tracks || before.model !== status.model) {
      capabilities = await api("capabilities");
      const all = [...capabilities.instruments, ...Object.keys(capabilities.families)];
      $("chips").replaceChildren(...all.map((name) => chip(name, () => cycle(name))));
    }
    // A full list is left alone, so that it does not shift under the pointer.
    if (!before || (before.tracks !== tracks && shown.length < PAGE)) await render();
  } catch (error) {
    tell(error.message);
  }
  setTimeout(followLibrary, status?.indexing || !status?.tracks ? 1000 : 5000);
}

const covers = () => [...$("results").querySelectorAll(".cover")];

function onKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const { target, key } = event;
  const item = target.closest(".row");
  const at = item ? [...$("results").children].indexOf(item) : -1;
  const isFind = target === $("find");
  if (target.matches("input") && !(isFind && ["ArrowDown", "Enter"].includes(key))) return;
  if (key === "ArrowDown" || (isFind && key === "Enter")) covers()[at + 1]?.focus();
  else if (key === "ArrowUp" && item) (covers()[at - 1] ?? $("find")).focus();
  else if (key === "/") $("find").select();
  else if (key.toLowerCase() === "m" && item) item.querySelector(".like").click();
  else if (key === " " && !target.matches("button")) {
    if (item) covers()[at].click();
    else if (!toggle()) covers()[0]?.click();
  } else return;
  event.preventDefault();
}

function setTheme(theme) {
  document.documentElement.dataset.theme = theme;
  localStorage.setItem("theme", theme);
}

let typing;
$("find").addEventListener("input", () => {
  clearTimeout(typing);
  const find = () => go(changed({ ...NO_EXAMPLE, with: "", without: "", q: $("find").value.trim() }), { replace: state().has("q") });
  typing = setTimeout(find, 80);
});
$("focus").addEventListener("change", ({ target }) => go(changed({ focus: target.value })));
$("more").addEventListener("click", () => go(changed({ n: Math.min(MOST, shown.length + PAGE) }), { replace: true }));
$("play-all").addEventListener("click", () => play(shown[0], { queue: shown.slice(1), runOn: true }));
$("choose").addEventListener("click", () => $("file").click());
$("file").addEventListener("change", ({ target }) => {
  if (target.files.length) searchWith(target.files[0]);
  target.value = "";
});
$("theme").addEventListener("click", () => {
  setTheme(getComputedStyle(document.documentElement).colorScheme === "dark" ? "light" : "dark");
});
addEventListener("dragover", (event) => {
  event.preventDefault();
  $("drop").hidden = !event.dataTransfer.types.includes("Files");
});
$("drop").addEventListener("dragleave", () => ($("drop").hidden = true));
addEventListener("drop", (event) => {
  event.preventDefault();
  $("drop").hidden = true;
  if (event.dataTransfer.files.length) searchWith(event.dataTransfer.files[0]);
});
addEventListener("hashchange", () => render().then(() => scrollTo(0, 0)));
addEventListener("keydown", onKey);

if (localStorage.getItem("theme")) setTheme(localStorage.getItem("theme"));
followLibrary();
