// The one audio element, and the bar that controls it.
import { $, clock, tell } from "./dom.js";

const audio = $("audio");
let now = null; // { track, whole, queue }, where the queue holds the previews still to come.

const position = () => audio.currentTime + (now.whole ? 0 : now.track.thumbnail.start);

export function play(track, { whole = false, at = 0, queue = [], runOn = false } = {}) {
  now = { track, whole, queue, runOn };
  audio.src = `api/tracks/${track.id}/${whole ? "audio" : "preview"}`;
  if (at) audio.currentTime = at;
  audio.play().catch(() => {}); // A real failure arrives as an error event.
  $("player").hidden = false;
  $("now-title").textContent = track.title;
  $("now-artist").textContent = [whole ? "" : "Preview", track.artist].filter(Boolean).join(" · ");
  $("seek").max = track.duration;
  $("whole").disabled = whole;
  $("next").disabled = !queue.length;
  if ("mediaSession" in navigator) {
    navigator.mediaSession.metadata = new MediaMetadata({ title: track.title, artist: track.artist });
  }
  paint();
}

export function togglePreview(track, queue) {
  if (now?.track.id === track.id && !audio.ended && !audio.error) toggle();
  else play(track, { queue });
}

export function toggle() {
  if (now && audio.paused) audio.play().catch(() => {});
  else audio.pause();
  return Boolean(now);
}

export function seek(track, at) {
  if (now?.track.id !== track.id || !now.whole) return play(track, { whole: true, at, queue: now?.queue });
  audio.currentTime = at;
  audio.play().catch(() => {});
}

function next() {
  const [track, ...queue] = now.queue;
  if (track) play(track, { queue, runOn: now.runOn });
}

export function paint() {
  if (!now) return;
  $("toggle").querySelector("use").setAttribute("href", audio.paused ? "#i-play" : "#i-pause");
  if (!$("seek").matches(":active")) $("seek").value = position();
  $("time").textContent = `${clock(position())} / ${clock(now.track.duration)}`;
  for (const element of document.querySelectorAll("[data-track]")) {
    const isNow = Number(element.dataset.track) === now.track.id;
    element.classList.toggle("current", isNow);
    element.classList.toggle("playing", isNow && !audio.paused);
    if (isNow) element.style.setProperty("--at", `${(100 * position()) / now.track.duration}%`);
  }
}

for (const event of ["timeupdate", "play", "pause"]) audio.addEventListener(event, paint);
audio.addEventListener("ended", () => now.runOn && next());
audio.addEventListener("error", () => {
  tell(`“${now.track.title}” cannot be played. Has its file moved?`);
  if (now.runOn) next();
});
$("toggle").addEventListener("click", toggle);
$("next").addEventListener("click", next);
$("whole").addEventListener("click", () => seek(now.track, 0));
$("seek").addEventListener("change", () => seek(now.track, Number($("seek").value)));
