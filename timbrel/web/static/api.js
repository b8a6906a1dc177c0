export async function api(path, options) {
  const reply = await fetch(`api/${path}`, options).catch(() => {
    throw new Error("Timbrel does not answer. Is “timbrel serve” still running?");
  });
  const body = await reply.json().catch(() => ({}));
  if (reply.ok) return body;
  throw new Error(typeof body.detail === "string" ? body.detail : "That request was not understood.");
}

export const post = (path, body) => api(path, asJson(body));

export function asJson(body) {
  return { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
}

// A path with its parameters. A list repeats its name.
export function ask(path, values) {
  const pairs = Object.entries(values).flatMap(([name, value]) => [value].flat().map((each) => [name, each]));
  return `${path}?${new URLSearchParams(pairs.filter(([, value]) => value !== undefined && value !== null))}`;
}

// What the server last said of the library.
export const library = { status: null, capabilities: { instruments: [], families: {} } };
