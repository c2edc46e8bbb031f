// @ts-check
// Pan, zoom and hover for every sheet on a page. The listeners are on the document, and views are
// kept by the figure's id, so that both outlast the live page's redrawing.

/** @typedef {{x: number, y: number, width: number, height: number}} Box */

const MOST_ZOOM = 500;
const tip = /** @type {HTMLElement} */ (document.getElementById("tip"));

/** The part in view of each sheet that is zoomed in. @type {Map<string, Box>} */
const views = new Map();

/** The sheet being dragged, and the point of it under the pointer. @type {{id: string, at: DOMPoint} | null} */
let grip = null;

/** @param {Event} event */
function sheetAt(event) {
  const found = event.target instanceof Element ? event.target.closest(".sheet svg") : null;
  return found instanceof SVGSVGElement ? found : null;
}

/** @param {SVGSVGElement} sheet */
function idOf(sheet) {
  return sheet.parentElement?.id ?? "";
}

/** @param {SVGSVGElement} sheet @returns {Box} */
function whole(sheet) {
  return { x: -2, y: -2, width: Number(sheet.getAttribute("width")), height: Number(sheet.getAttribute("height")) };
}

/** @param {SVGSVGElement} sheet @param {MouseEvent} event */
function pointOn(sheet, event) {
  return new DOMPoint(event.clientX, event.clientY).matrixTransform(sheet.getScreenCTM()?.inverse());
}

/** @param {SVGSVGElement} sheet */
function show(sheet) {
  const { x, y, width, height } = views.get(idOf(sheet)) ?? whole(sheet);
  sheet.setAttribute("viewBox", `${x} ${y} ${width} ${height}`);
  sheet.classList.toggle("zoomed", views.has(idOf(sheet)));
}

function showAll() {
  for (const sheet of document.querySelectorAll(".sheet svg")) {
    if (sheet instanceof SVGSVGElement) show(sheet);
  }
}

function fitAll() {
  views.clear();
  showAll();
}

/** Moves the view so that `at` lies under the pointer.
 * @param {SVGSVGElement} sheet @param {DOMPoint} at @param {MouseEvent} event */
function pin(sheet, at, event) {
  const view = views.get(idOf(sheet));
  if (!view) return;
  const now = pointOn(sheet, event);
  view.x += at.x - now.x;
  view.y += at.y - now.y;
  show(sheet);
}

/** @param {WheelEvent} event */
function zoom(event) {
  const sheet = sheetAt(event);
  // Scrolling down past a sheet that is shown whole scrolls the page.
  if (!sheet || (event.deltaY >= 0 && !views.has(idOf(sheet)))) return;
  event.preventDefault();
  const [at, all] = [pointOn(sheet, event), whole(sheet)];
  const view = views.get(idOf(sheet)) ?? all;
  const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : 40 * event.deltaY;
  const share = Math.max((view.width / all.width) * Math.exp(pixels / 400), 1 / MOST_ZOOM);
  if (share >= 0.999) views.delete(idOf(sheet));
  else views.set(idOf(sheet), { ...view, width: all.width * share, height: all.height * share });
  show(sheet);
  pin(sheet, at, event);
}

/** @param {PointerEvent} event */
function hover(event) {
  const shape = event.target instanceof SVGUseElement ? event.target : null;
  const title = shape?.querySelector("title");
  if (shape && title) {
    // Moved out of the title, or the browser would show its own slow tip as well.
    shape.setAttribute("aria-label", title.textContent ?? "");
    title.remove();
  }
  tip.textContent = shape?.getAttribute("aria-label") ?? "";
  tip.hidden = !tip.textContent;
  tip.style.left = `${Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20)}px`;
  tip.style.top = `${event.clientY + 14}px`;
}

document.addEventListener("wheel", zoom, { passive: false });
document.addEventListener("pointerdown", (event) => {
  const sheet = sheetAt(event);
  grip = sheet && { id: idOf(sheet), at: pointOn(sheet, event) };
});
document.addEventListener("pointermove", (event) => {
  const sheet = sheetAt(event);
  if (sheet && event.buttons && grip?.id === idOf(sheet)) pin(sheet, grip.at, event);
  hover(event);
});
document.addEventListener("redrawn", showAll);
document.getElementById("fit")?.addEventListener("click", fitAll);
addEventListener("beforeprint", fitAll);
