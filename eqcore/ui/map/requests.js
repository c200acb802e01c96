// The pages' own requests, which go round Streamlit so that a drag reruns no script.

export const NO_ANSWER = "The server does not answer.";

// The server's reason, in words for the visitor.
export class Refusal extends Error {}

export async function post(path, body, signal) {
  const response = await fetch(new URL(`eqcore/${path}`, document.baseURI), {
    method: "POST",
    headers: { "content-type": "application/json" },
    body: JSON.stringify(body),
    signal,
  });
  if ([400, 413].includes(response.status)) throw new Refusal(await response.text());
  return response.json();
}

// What to tell the visitor about a request that failed.
export const why = (error) => (error instanceof Refusal ? error.message : NO_ANSWER);

// The same, for a request that will be repeated.
export const trouble = (error) =>
  error instanceof Refusal ? error.message : `${NO_ANSWER} Trying again…`;

export const sleep = (milliseconds) => new Promise((wake) => setTimeout(wake, milliseconds));
