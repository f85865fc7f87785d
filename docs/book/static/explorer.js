// An explorer in the book: native sliders and lists over frames that Python has rendered.
"use strict";

// Fills `row` with a slider or a list for each control, which choose among `frames`.
// Gives a function that sets them all to a frame.
function makeControls(row, controls, frames, state, go, prefetch = () => {}) {
  const setters = controls.map(({ label, texts, slider }, c) => {
    const input = slider
      ? element("input", { type: "range", min: 0, max: texts.length - 1 })
      : element("select", {}, ...texts.map((text, i) => new Option(text, i)));
    const reading = element("span", { className: "nla-reading", ariaHidden: true });
    const name = element("span", {}, label);
    row.append(element("label", { className: slider ? "nla-slider" : "" }, name, input, reading));
    let pointing = false;
    let line = [];

    // The choice is kept while this control moves, so that one that was pushed aside can return.
    function choices() {
      if (!line.includes(state())) line = family(controls, frames, state(), [c]);
      return line;
    }

    function around() {
      const far = (frame) => Math.abs(frame.at[c] - state().at[c]);
      [...choices()].sort((first, second) => far(first) - far(second)).slice(0, 7).forEach(prefetch);
    }

    input.addEventListener("pointerdown", () => (pointing = true));
    for (const end of ["pointerup", "pointercancel", "keydown"]) {
      input.addEventListener(end, () => (pointing = false));
    }
    input.addEventListener("focus", around);
    input.addEventListener("blur", () => (line = []));
    input.addEventListener("input", () => {
      const [wanted, now] = [Number(input.value), state().at[c]];
      // A key goes on to the next stored position, however far off that is.
      const onward = choices().filter((frame) => pointing || (frame.at[c] - now) * (wanted - now) > 0);
      if (onward.length) go(lowest(onward, (frame) => Math.abs(frame.at[c] - wanted)), [c]);
      around();
    });

    return (frame) => {
      input.value = frame.at[c];
      if (!slider) return;
      reading.textContent = texts[frame.at[c]];
      input.setAttribute("aria-valuetext", reading.textContent);
    };
  });
  return (frame) => setters.forEach((set) => set(frame));
}

function startExplorer(explorer) {
  const { folder, still, inputs, setups } = JSON.parse(explorer.querySelector("script").textContent);
  const canvas = element("canvas");
  canvas.setAttribute("role", "img");
  const layer = element("div", { className: "nla-handles" });
  const picture = enlargeable(element("div", { className: "nla-stage" }, canvas, layer), still.width);
  const [row, inputRow] = [0, 1].map(() => element("div", { className: "nla-controls" }));
  const readout = element("div", { className: "nla-readout" });
  readout.setAttribute("role", "status");
  const remark = element("p", { className: "run-live", ariaLive: "polite" });
  const { paint, prefetch } = painter(canvas, folder);
  let setup, frame, setControls;

  async function show(next, moved = []) {
    const mine = setup;
    const pushed = setup.controls.filter((_, c) => !moved.includes(c) && next.at[c] !== frame.at[c]);
    const names = pushed.map((control) => control.label).join(", ");
    if (pushed.length) remark.textContent = `${names} moved too: this page holds only some combinations.`;
    frame = next;
    setControls(next);
    try {
      if (!(await paint(mine, next))) return true;
    } catch {
      readout.textContent = "This picture could not be loaded. Move the control to try again.";
      return false;
    }
    const items = next.words.split(/(\n| {3,})/); // a line is to break between them, if it can
    readout.replaceChildren(...items.map((item, i) => (i % 2 ? item : element("span", {}, item))));
    if (mine === setup) placeHandles(layer, next);
    return true;
  }

  function enter(next) {
    frame = setup ? carriedOver(setup, frame, next) : next.frames[0];
    setup = next;
    setInputs(setup);
    row.replaceChildren();
    setControls = makeControls(row, setup.controls, setup.frames, () => frame, show, prefetch);
    layer.replaceChildren(...setup.handles.map((_, i) => makeHandle(setup, i, () => frame, show)));
    canvas.setAttribute("aria-label", setup.alt);
    remark.textContent = setup.note;
    const all = [...setup.controls.keys()];
    return show(lowest(setup.frames, (stored) => apart(setup.controls, stored, frame, all)));
  }

  for (const part of [row, inputRow]) {
    for (const touch of ["pointerdown", "keydown"]) {
      part.addEventListener(touch, () => (remark.textContent = setup.note));
    }
  }
  const setInputs = makeControls(inputRow, inputs, setups, () => setup, enter);
  enter(setups[0]).then((painted) => {
    if (painted) explorer.querySelector("img").replaceWith(row, picture, readout, inputRow, remark);
  });
}

document.querySelectorAll(".nla-explorer").forEach(startExplorer);
