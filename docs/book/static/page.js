// What every page needs: pictures that can be enlarged, and access by keyboard and screen reader.
"use strict";

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// Wraps a picture that is `width` pixels wide. Where it is shown much smaller, a button gives it
// its full size, in a box that scrolls sideways.
function enlargeable(picture, width) {
  const view = element("div", { className: "nla-view" });
  const button = element("button", { type: "button", className: "nla-enlarge" }, "Enlarge");
  const whole = element("div", { className: "nla-picture" }, view, button);
  whole.style.setProperty("--width", `${width}px`);
  picture.replaceWith(whole);
  view.append(picture);
  button.addEventListener("click", () => {
    const enlarged = whole.classList.toggle("enlarged");
    button.textContent = enlarged ? "Fit to the screen" : "Enlarge";
    view.tabIndex = enlarged ? 0 : -1;
  });
  new ResizeObserver(() => {
    button.hidden = view.clientWidth > 0.8 * width;
  }).observe(view);
  return whole;
}

function reachScrollingParts() {
  const parts = "article :is(pre, .math, .cell_output .output, .pst-scrollable-table-container)";
  for (const part of document.querySelectorAll(parts)) {
    const scrolls = part.scrollWidth > part.clientWidth + 1;
    if (scrolls && !part.closest("button")) part.tabIndex = 0;
  }
}

for (const image of document.querySelectorAll(".cell_output img")) {
  if (image.closest(".nla-explorer")) continue;
  image.closest("a")?.replaceWith(image); // the link to the bare picture serves without JavaScript
  const width = parseFloat(image.style.width) || Number(image.getAttribute("width"));
  if (width) enlargeable(image, width);
}

// The theme leaves its sidebar outside every landmark, and Markdown gives a table's corner a header.
const sidebar = document.querySelector(".sidebar-primary-items__start");
if (sidebar) Object.assign(sidebar, { role: "region", ariaLabel: "The book" });
for (const header of document.querySelectorAll("article th")) {
  if (!header.textContent.trim()) header.replaceWith(element("td"));
}

window.addEventListener("load", async () => {
  await window.MathJax?.startup?.promise;
  reachScrollingParts();
  document.addEventListener("toggle", reachScrollingParts, { capture: true });
  window.addEventListener("resize", reachScrollingParts);
});
