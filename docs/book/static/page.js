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

const SCROLLING = "article :is(pre, .math, mjx-container[display], .output, .pst-scrollable-table-container)";

// What scrolls sideways fades at its edge while more is hidden, and can be reached by the Tab key.
function markScrollingParts() {
  const parts = [...document.querySelectorAll(SCROLLING)];
  const hidden = parts.map((part) => part.scrollWidth - part.clientWidth - part.scrollLeft > 4);
  parts.forEach((part, i) => {
    part.classList.toggle("nla-more", hidden[i]);
    if (hidden[i] && !part.closest("button")) part.tabIndex = 0;
  });
}

// A formula is a box of its own, after which a line could break before a comma.
function keepPunctuation(root) {
  for (const formula of root.querySelectorAll("span.math:not(.block)")) {
    const next = formula.nextSibling;
    if (next?.nodeType !== Node.TEXT_NODE || !/^[.,;:?)]/.test(next.data)) continue;
    next.splitText(next.data.search(/[^.,;:?)]|$/));
    formula.append(next);
  }
}

keepPunctuation(document);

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
  markScrollingParts();
  window.addEventListener("resize", markScrollingParts);
  document.addEventListener("toggle", markScrollingParts, { capture: true });
  document.querySelector("article")?.addEventListener("scroll", markScrollingParts, { capture: true });
});
