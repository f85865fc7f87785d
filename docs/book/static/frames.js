// Choosing among the stored frames of an explorer, and painting them.
// A frame's `at` holds the index of each control's position; see tools/site/frames.py.
"use strict";

function lowest(items, cost) {
  return items.reduce((best, item) => (cost(item) < cost(best) ? item : best));
}

// How far apart two frames are in `which` controls, in lengths of a slider. A list counts for more.
function apart(controls, first, second, which) {
  return which.reduce((sum, c) => {
    const steps = Math.abs(first.at[c] - second.at[c]);
    return sum + (controls[c].slider ? steps / controls[c].texts.length : 10 * Math.sign(steps));
  }, 0);
}

// The frames that the controls `moving` can choose from: first those with the other controls as
// in `current`. Not every combination is stored, so these may not reach from end to end. Then
// come those that do, with the other controls as near as can be.
function family(controls, frames, current, moving) {
  const others = [...controls.keys()].filter((c) => !moving.includes(c));
  const keyOf = (frame) => others.map((c) => frame.at[c]).join();
  const families = new Map();
  for (const frame of frames) {
    const key = keyOf(frame);
    (families.get(key) ?? families.set(key, []).get(key)).push(frame);
  }
  const reaches = (members, c, end) => members.some((frame) => frame.at[c] === end);
  const whole = [...families.values()].filter((members) =>
    moving.every((c) => reaches(members, c, 0) && reaches(members, c, controls[c].texts.length - 1)),
  );
  const nearest = lowest(whole, (members) => apart(controls, members[0], current, others));
  return [...new Set([...families.get(keyOf(current)), ...nearest])];
}

// Where the controls of the `next` setup should stand. As in the notebook, one that the reader has
// moved stays put, as nearly as it can.
function carriedOver(setup, frame, next) {
  const number = (text) => Number(text.replace("−", "-"));
  const at = next.controls.map(({ label, texts }, c) => {
    const old = setup.controls.findIndex((control) => control.label === label);
    const start = next.frames[0].at[c];
    if (old < 0 || frame.at[old] === setup.frames[0].at[old]) return start;
    const text = setup.controls[old].texts[frame.at[old]];
    if (Number.isNaN(number(text))) return texts.includes(text) ? texts.indexOf(text) : start;
    return texts.indexOf(lowest(texts, (each) => Math.abs(number(each) - number(text))));
  });
  return { at };
}

// Paints a base and a patch on a canvas. A file is loaded when it is first wanted.
function painter(canvas, folder) {
  const images = new Map();
  let asked = 0;
  let painted = 0;

  function load(file) {
    if (!images.has(file)) {
      const image = new Image();
      const loaded = new Promise((resolve, reject) => {
        image.onload = () => resolve(image);
        image.onerror = () => {
          images.delete(file); // to try again next time
          reject(new Error(`${file} did not load`));
        };
      });
      image.src = folder + file;
      images.set(file, loaded);
    }
    return images.get(file);
  }

  return {
    prefetch: (frame) => load(frame.file).catch(() => {}),
    // Resolves to false if a later frame has overtaken this one.
    async paint(setup, frame) {
      const turn = ++asked;
      const [base, patch] = await Promise.all([setup.bases[frame.base], frame.file].map(load));
      if (turn < painted) return false;
      painted = turn;
      const [width, height] = setup.pixels;
      if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
      const context = canvas.getContext("2d");
      context.drawImage(base, 0, 0);
      context.drawImage(patch, frame.x, frame.y);
      return true;
    },
  };
}
