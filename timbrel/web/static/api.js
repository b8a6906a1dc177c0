export async function api(path, options) {
  const reply = await fetch(`api/${path}`, options).catch(() => {
    throw new Error("Timbrel does not answer. Is “timbrel serve” still running?");
  });
  const body = await reply.json().catch(() => ({}));
  if (reply.ok) return body;
  throw new Error(typeof body.detail === "string" ? body.detail : "That request was not understood.");
}
