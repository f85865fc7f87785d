// Questions and problems. Every text is in the page already, in a <template>.
"use strict";

async function present(place, template) {
  window.MathJax?.typesetClear?.([place]);
  place.replaceChildren(template.content.cloneNode(true));
  keepPunctuation(place);
  await window.MathJax?.typesetPromise?.([place]);
  markScrollingParts();
}

for (const question of document.querySelectorAll(".nla-question")) {
  const replies = [...question.querySelectorAll("template")]; // one an option, then the answer
  const place = question.querySelector("[role=status]");
  const skip = question.querySelector(".nla-skip");
  const held = question.parentElement.querySelector(".nla-held");
  let revealed = false;

  const reveal = () => {
    revealed = true;
    skip.textContent = "Show the answer";
    if (held) Object.assign(held, { hidden: false, open: true });
  };

  question.querySelectorAll(".nla-option").forEach((option, i) => {
    option.addEventListener("click", () => {
      present(place, replies[i]);
      reveal();
    });
  });
  skip.addEventListener("click", () => (revealed ? present(place, replies.at(-1)) : reveal()));
  skip.hidden = false;
  if (held) held.hidden = held.querySelector("summary").hidden = true;
}

for (const problem of document.querySelectorAll(".nla-problem")) {
  const variants = problem.querySelectorAll("template");
  const another = problem.querySelector("button");
  let count = 0;
  another.addEventListener("click", () => {
    present(problem.firstElementChild, variants[count++ % variants.length]);
  });
  another.hidden = false;
}
