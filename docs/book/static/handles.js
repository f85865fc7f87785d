// Handles over an explorer's picture. A drag picks the stored frame whose handle is nearest.
// Places and shifts are fractions of the picture. The look is the notebook's, in handles.css.
"use strict";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

// `state()` gives the present frame, and `go(frame, controls)` shows another.
function makeHandle(setup, index, state, go) {
  const { kind, name, usage, color, size, hint, sets, rates } = setup.handles[index];
  const handle = element("div", { className: "nla-handle", tabIndex: 0 });
  handle.setAttribute("role", "application"); // a screen reader then lets the arrow keys through
  handle.setAttribute("aria-roledescription", "handle");
  handle.setAttribute("aria-label", `${name}: ${usage}`);
  Object.assign(handle.dataset, { kind, hint: hint ?? "" });
  Object.assign(handle.style, { color }, size && { width: `${100 * size[0]}%`, height: `${100 * size[1]}%` });
  const aspect = setup.pixels[1] / setup.pixels[0];
  let drag = null;

  // The shift that would carry the handle from one frame to another, in widths of the picture.
  // A surface stays where it is, so for one the shift follows from how far its controls move.
  function shiftBetween(from, to) {
    const [x, y] = [0, 1].map((way) => {
      if (!rates) return to.places[index][way] - from.places[index][way];
      const k = rates.findIndex((rate) => rate[way]);
      return k < 0 ? 0 : (to.at[sets[k]] - from.at[sets[k]]) / rates[k][way];
    });
    return [x, y * aspect];
  }

  function choices(from) {
    const frames = family(setup.controls, setup.frames, from, sets);
    return frames.filter((frame) => frame.places[index]);
  }

  // Of frames that look alike, as in a scene in space, the one that changes the controls least.
  function nearest(frames, from, [x, y]) {
    return lowest(frames, (frame) => {
      const [dx, dy] = shiftBetween(from, frame);
      return Math.hypot(dx - x, dy - y) + 0.01 * apart(setup.controls, from, frame, sets);
    });
  }

  handle.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    event.preventDefault();
    handle.setPointerCapture(event.pointerId);
    handle.focus({ preventScroll: true, focusVisible: false });
    drag = { from: state(), frames: choices(state()), x: event.clientX, y: event.clientY };
  });
  handle.addEventListener("pointermove", (event) => {
    if (!drag) return;
    const width = handle.parentElement.clientWidth;
    const shift = [(event.clientX - drag.x) / width, (event.clientY - drag.y) / width];
    go(nearest(drag.frames, drag.from, shift), sets);
  });
  handle.addEventListener("lostpointercapture", () => (drag = null));

  handle.addEventListener("keydown", (event) => {
    const arrow = ARROWS[event.key];
    if (!arrow || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    const from = state();
    const onward = choices(from).filter((frame) => {
      const [dx, dy] = shiftBetween(from, frame);
      return dx * arrow[0] + dy * arrow[1] > 0.2 * Math.hypot(dx, dy);
    });
    if (onward.length) go(nearest(onward, from, arrow.map((way) => 0.01 * way)), sets);
  });
  return handle;
}

function placeHandles(layer, frame) {
  frame.places.forEach((at, i) => {
    const handle = layer.children[i];
    handle.hidden = !at;
    if (at) Object.assign(handle.style, { left: `${100 * at[0]}%`, top: `${100 * at[1]}%` });
  });
}
