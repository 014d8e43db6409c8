// Requests to the server. The page's own address carries the token, so every path here is relative.

/** An answer other than success. Status 0 means that this run of the server is gone. */
export class Refusal extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

const study = new URLSearchParams(location.search).get("study"); // none for the one that the command named

async function send(action, body, query = {}) {
  const path = `${action}?${new URLSearchParams(study === null ? query : { ...query, study })}`;
  const response = await fetch(`api/${path}`, { method: "POST", body }).catch(() => null);
  if (!response || response.status === 403) throw new Refusal(0, "the workbench has stopped, so this was not taken.");
  if (!response.ok) throw new Refusal(response.status, await response.text());
  return response;
}

export const request = async (action, asked = {}) => (await send(action, JSON.stringify(asked))).json();
export const fetchFile = async (name, text) => (await send("download", JSON.stringify({ name, text }))).blob();
export const upload = async (file) => (await send("upload", file, { name: file.name })).json();
