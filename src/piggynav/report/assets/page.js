// The page reads the same without this, given a font for its names.
"use strict";

// Where the reader has no font for a site's name, its number stands in, as it does in the figures.
(() => {
  const pen = document.createElement("canvas").getContext("2d", { willReadFrequently: true });
  pen.font = `20px ${getComputedStyle(document.body).fontFamily}`;
  const shapes = new Map();
  const shape = (character) => {
    if (!shapes.has(character)) {
      pen.clearRect(0, 0, 32, 32);
      pen.fillText(character, 2, 24);
      shapes.set(character, pen.getImageData(0, 0, 32, 32).data.filter((_, k) => k % 4 === 3).join());
    }
    return shapes.get(character);
  };
  const box = shape("\u{10fffd}");
  const lacking = (name) => [...name].some((c) => c > "\u00ff" && /\p{L}|\p{S}/u.test(c) && shape(c) === box);
  const standIns = new Map(Object.entries(JSON.parse(document.body.dataset.standIns)));
  const names = [...standIns.keys()].filter(lacking).sort((a, b) => b.length - a.length);
  if (!names.length) return;
  const anyName = new RegExp(names.map((name) => name.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")).join("|"), "g");
  const texts = document.createTreeWalker(document.querySelector(".frame"), NodeFilter.SHOW_TEXT);
  while (texts.nextNode()) {
    texts.currentNode.data = texts.currentNode.data.replace(anyName, (name) => standIns.get(name));
  }
})();

// A link opens whatever its target is folded in, and the target itself if that is folded.
const reveal = (hash) => {
  const target = document.getElementById(decodeURIComponent(hash.slice(1)));
  if (!target) return;
  const inner = target.matches("section") && target.querySelector(":scope > details:not(.table)");
  for (let each = inner || target; each; each = each.parentElement) if (each.matches("details")) each.open = true;
  target.scrollIntoView();
};
addEventListener("hashchange", () => reveal(location.hash));
reveal(location.hash);

document.addEventListener("click", ({ target }) => {
  if (target.matches("figure:not(.pointable) img")) target.classList.toggle("enlarged");
  if (target.matches("nav a")) reveal(target.hash);
});

// The spot that is nearest to the pointer, or that has the focus, is described under its figure.
for (const figure of document.querySelectorAll(".pointable")) {
  const spots = [...figure.querySelectorAll(".spot")];
  const describe = (chosen) => {
    for (const spot of spots) spot.classList.toggle("chosen", spot === chosen);
    figure.querySelector(".pointed").textContent = chosen.title;
  };
  const nearest = ({ clientX, clientY }) => {
    const away = (spot) => {
      const box = spot.getBoundingClientRect();
      return Math.hypot(box.x + box.width / 2 - clientX, box.y + box.height / 2 - clientY);
    };
    describe(spots.reduce((best, spot) => (away(spot) < away(best) ? spot : best)));
  };
  for (const event of ["pointermove", "pointerdown"]) figure.querySelector(".scroll").addEventListener(event, nearest);
  figure.addEventListener("focusin", ({ target }) => describe(target));
}

addEventListener("beforeprint", () => {
  const folded = [...document.querySelectorAll("details:not([open])")];
  for (const each of folded) each.open = true;
  addEventListener("afterprint", () => folded.forEach((each) => (each.open = false)), { once: true });
});
