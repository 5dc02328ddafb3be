// Brings each published explorer to life. It only looks up what Python computed beforehand:
// see payload() in published.py for the layout of the data.
(() => {
  "use strict";

  const OPTIONS = { mode: "vega-lite", renderer: "svg", actions: false, defaultStyle: false, logLevel: 1 };

  function start(root) {
    const data = JSON.parse(root.querySelector("script").textContent);
    const inputs = [...root.querySelectorAll("input[type=range]")];
    const output = root.querySelector("output");
    const box = root.querySelector(".explorer-chart");
    let view = null;
    let width = 0;
    let shown = []; // the table that each source now holds
    let queue = Promise.resolve();

    const frame = () =>
      data.frames[inputs.reduce((at, input, i) => at * data.sliders[i].length + +input.value, 0)];

    function rows(table) {
      const fields = Object.entries(data.tables[table] ?? {});
      if (!fields.length) return [];
      return data.columns[fields[0][1]].map((_, row) =>
        Object.fromEntries(fields.map(([field, column]) => [field, data.columns[column][row]])),
      );
    }

    async function embed(tables) {
      width = box.clientWidth;
      const spec = structuredClone(data.spec);
      spec.width = width;
      spec.background = "transparent";
      spec.config.legend.columns ??= Math.max(1, Math.floor((width - 60) / data.legendWidth));
      spec.datasets ??= {};
      data.sources.forEach((name, i) => (spec.datasets[name] = rows(tables[i])));
      const holder = document.createElement("div");
      const previous = view;
      ({ view } = await vegaEmbed(holder, spec, OPTIONS));
      box.replaceChildren(holder);
      previous?.finalize();
    }

    async function draw() {
      // A position that is not allowed has no data, and Vega cannot lay out an empty legend.
      // So the chart keeps what it had, and the style sheet hides it.
      const wanted = frame().slice(1);
      const tables = wanted.length ? wanted : shown;
      if (box.clientWidth === 0) return;
      if (box.clientWidth !== width) {
        await embed(tables);
      } else {
        data.sources.forEach((name, i) => {
          if (tables[i] !== shown[i]) view.data(name, rows(tables[i]));
        });
        await view.resize().runAsync();
      }
      shown = tables;
      root.dataset.drawn = inputs.map((input) => input.value).join();
      root.dispatchEvent(new Event("drawn"));
    }

    function update() {
      inputs.forEach((input, i) => {
        const text = data.sliders[i][input.value];
        input.setAttribute("aria-valuetext", text);
        input.nextElementSibling.textContent = text;
      });
      const [readout, ...tables] = frame();
      output.textContent = data.readouts[readout];
      root.classList.toggle("explorer-refused", tables.length < data.sources.length);
      // The read-out never shrinks, so that the chart holds still under a moving slider.
      output.style.minHeight = `${output.offsetHeight}px`;
      queue = queue.then(draw).catch(console.error);
    }

    for (const input of inputs) {
      input.disabled = false;
      input.addEventListener("input", update);
    }
    new ResizeObserver(() => {
      if (box.clientWidth === width) return;
      requestAnimationFrame(() => {
        output.style.minHeight = "";
        update();
      });
    }).observe(box);
    update();
  }

  // This runs after its explorers are in the page: deferred in the book, and inline in a notebook.
  for (const root of document.querySelectorAll(".explorer:not([data-started])")) {
    root.dataset.started = "";
    start(root);
  }
})();
