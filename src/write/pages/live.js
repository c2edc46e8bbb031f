// @ts-check
// Shows the best layout so far, until the program that serves it has gone.

const POLL_MILLISECONDS = 400;
const state = /** @type {HTMLElement} */ (document.getElementById("state"));
const statusLine = /** @type {HTMLElement} */ (document.getElementById("status"));
const stopButton = /** @type {HTMLButtonElement} */ (document.getElementById("stop"));
let shown = "";

/** @param {string} html What the program rendered, with every name escaped. */
function draw(html) {
  if (html === "" || html === shown) return;
  shown = html;
  state.innerHTML = html;
  document.dispatchEvent(new Event("redrawn"));
  if (!stopButton.disabled) statusLine.textContent = "Searching…";
}

async function poll() {
  try {
    const answer = await fetch("state", { cache: "no-store" });
    if (answer.ok) draw(await answer.text());
    setTimeout(poll, POLL_MILLISECONDS);
  } catch {
    stopButton.disabled = true;
    statusLine.textContent = "The run has ended. The terminal has its result.";
  }
}

async function requestStop() {
  stopButton.disabled = true;
  statusLine.textContent = "Stopping…";
  // If the program has gone already, the next poll says so.
  const answer = await fetch("stop", { method: "POST" }).catch(() => null);
  if (answer && !answer.ok) {
    stopButton.disabled = false;
    statusLine.textContent = "The request was refused. Press Ctrl-C in the terminal.";
  }
}

stopButton.addEventListener("click", requestStop);
void poll();
