"use strict";
{
  const all = (root, selector) => [...root.querySelectorAll(selector)];

  // Scrolls a panel, but never the page, until the element is in view.
  const reveal = (element) => {
    const panel = element?.closest(".scroll, figure, #tape");
    if (!panel) return;
    const [inner, outer] = [element.getBoundingClientRect(), panel.getBoundingClientRect()];
    // The table's headings stay put, over its first rows and column.
    const covered = element.closest("#cells") ? 64 : 0;
    if (inner.left < outer.left + covered || inner.right > outer.right) {
      panel.scrollLeft += (inner.left + inner.right - outer.left - outer.right) / 2;
    }
    if (inner.top < outer.top + covered || inner.bottom > outer.bottom) {
      panel.scrollTop += (inner.top + inner.bottom - outer.top - outer.bottom) / 2;
    }
  };

  // Shows one of a section's pages at a time. They are numbered from `first`.
  const pager = (section, pages, first, show = () => {}) => {
    const controls = section.querySelector(".controls");
    const slider = controls.querySelector("input");
    const button = (name) => controls.querySelector(`[name=${name}]`);
    const last = pages.length - 1;
    let at = 0;
    const go = (to) => {
      pages[at].classList.remove("current");
      at = Math.max(0, Math.min(last, to));
      pages[at].classList.add("current");
      slider.value = at;
      controls.querySelector("output").value = `${at + first} of ${last + first}`;
      // A button that is really disabled would drop the keyboard's focus.
      for (const name of ["first", "previous"]) button(name).ariaDisabled = at === 0;
      for (const name of ["next", "last"]) button(name).ariaDisabled = at === last;
      show(at);
    };
    const moves = {
      first: () => go(0),
      previous: () => go(at - 1),
      next: () => go(at + 1),
      last: () => go(last),
    };
    for (const name in moves) button(name).onclick = moves[name];
    slider.max = last;
    slider.oninput = () => go(Number(slider.value));
    controls.hidden = last === 0;
    section.classList.add("paged");
    go(0);
    return { section, moves };
  };

  const stepper = (section, steps) => {
    const [nodes, edges, columns] = ["node", "edge", "column"].map((kind) => {
      const elements = [];
      for (const element of all(section, `svg .${kind}`)) elements[element.dataset[kind]] = element;
      return elements;
    });
    const pieces = all(section, "#tape span");
    let lit = [];
    return pager(section, steps, 0, (at) => {
      const step = steps[at].dataset;
      const before = steps[Math.max(0, at - 1)].dataset;
      for (const [elements, count] of [[nodes, "nodes"], [edges, "edges"]]) {
        elements.forEach((element, index) => {
          element.classList.toggle("future", index >= step[count]);
          element.classList.toggle("new", index >= before[count] && index < step[count]);
        });
      }
      // Which branches die is known only at the end.
      section.classList.toggle("running", at < steps.length - 1);
      for (const piece of pieces) piece.classList.toggle("read", +piece.dataset.at < +step.start);
      const ahead = pieces.filter(({ dataset }) => +dataset.at >= +step.start && +dataset.at < +step.end);
      const cells = (step.cells ?? "").split(" ").map((id) => id && document.getElementById(id));
      for (const element of lit) element.classList.remove("lit");
      lit = [...ahead, ...cells, nodes[step.top], columns[step.column]].filter(Boolean);
      for (const element of lit) element.classList.add("lit");
      const made = step.nodes > before.nodes ? nodes[step.nodes - 1] : null;
      [ahead[0], cells[0] || null, nodes[step.top], made].forEach(reveal);
    });
  };

  const pagers = [];
  const [steps, derivations] = [all(document, "#story li"), all(document, "#derivations article")];
  if (steps.length > 0) pagers.push(stepper(document.getElementById("steps"), steps));
  if (derivations.length > 0) pagers.push(pager(document.getElementById("derivations"), derivations, 1));

  // The arrow keys work the pager that was last used if it is in view, or else the one most in view.
  const inView = ({ section }) => {
    const { top, bottom } = section.getBoundingClientRect();
    return Math.min(bottom, innerHeight) - Math.max(top, 0);
  };
  addEventListener("keydown", (event) => {
    const move = { ArrowLeft: "previous", ArrowRight: "next" }[event.key];
    if (!move || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
    const visible = pagers.filter((one) => inView(one) > 0).sort((a, b) => inView(b) - inView(a));
    const chosen = visible.find(({ section }) => section.contains(event.target)) ?? visible[0];
    if (!chosen) return;
    event.preventDefault();
    chosen.moves[move]();
  });

  // A picture shrinks to fit its panel, but scrolls rather than become too small to read.
  for (const picture of all(document, "figure svg")) {
    picture.style.setProperty("--least", `${0.7 * picture.width.baseVal.value}px`);
  }
}
