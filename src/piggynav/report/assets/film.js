// Moves the satellites of the map from frame to frame. Every frame was worked out by piggynav.
for (const film of document.querySelectorAll(".film")) {
  const FRAME_MS = 90;
  const frames = JSON.parse(film.querySelector(".frames").dataset.frames);
  const bytes = (text) => Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
  const pictures = film.querySelectorAll("image");
  const views = frames.views.map((view) => ({
    ...view,
    places: new DataView(bytes(view.places).buffer),
    stages: bytes(view.stages),
  }));
  let chosen = 0;
  const served = bytes(frames.served);
  const satellites = film.querySelectorAll(".satellites circle");
  const sites = film.querySelectorAll(".sites path");
  const [button, slider, now] = ["button", "input", ".now"].map((selector) => film.querySelector(selector));
  let timer = 0;

  const show = () => {
    const frame = slider.valueAsNumber;
    const { places, stages, labels } = views[chosen];
    satellites.forEach((satellite, k) => {
      const at = frame * satellites.length + k;
      satellite.setAttribute("cx", places.getInt16(4 * at, true) / 10);
      satellite.setAttribute("cy", places.getInt16(4 * at + 2, true) / 10);
      satellite.setAttribute("class", `stage${stages[at]}`);
    });
    sites.forEach((site, k) => {
      const at = frame * sites.length + k;
      site.setAttribute("class", (served[at >> 3] >> (at & 7)) & 1 ? "served" : "unserved");
    });
    now.textContent = labels[frame];
    slider.setAttribute("aria-valuetext", labels[frame]);
  };

  const pause = () => {
    clearInterval(timer);
    timer = 0;
    button.textContent = "Play";
  };

  const play = () => {
    // Untouched, or at its end, it starts from the first launch.
    if (!film.dataset.moved || slider.value === slider.max) slider.value = 0;
    film.dataset.moved = "yes";
    button.textContent = "Pause";
    show();
    timer = setInterval(() => {
      slider.stepUp();
      show();
      if (slider.value === slider.max) pause();
    }, FRAME_MS);
  };

  button.addEventListener("click", () => (timer ? pause() : play()));
  slider.addEventListener("input", () => {
    film.dataset.moved = "yes";
    pause();
    show();
  });
  film.querySelector(".globe")?.addEventListener("click", ({ target }) => {
    chosen = 1 - chosen;
    target.textContent = chosen ? "The region" : "Whole globe";
    pictures.forEach((picture, k) => picture.setAttribute("display", k === chosen ? "inline" : "none"));
    const [width, height] = ["width", "height"].map((name) => pictures[chosen].getAttribute(name));
    film.querySelector("svg").setAttribute("viewBox", `0 0 ${width} ${height}`);
    sites.forEach((site, k) => site.setAttribute("d", `M${views[chosen].sites[k].join(" ")}h.1`));
    show();
  });
  film.querySelector(".controls").hidden = false;
  show();
}
