
// Reads the boxes, runs the graph and shows the answer, on every change.
(() => {
  const { fields, covariates, answer: { test, diagnoses }, graph } = JSON.parse(byId("model").textContent);
  const markerBoxes = fields.map(addMarkerBox);
  const covariateBoxes = covariates.map(addCovariateBox);
  const answer = test ? testAnswer(test, fields) : diagnosesAnswer(diagnoses);
  const runGraph = compileGraph(graph, {
    value: [fields.length, 1, 1],
    otherEnd: [fields.length, 1, 1],
    covariates: [covariates.length, 1, 1],
    prevalences: [diagnoses?.length ?? 2, 1, 1, 1, 1],
  });

  // Lengths of bars are comparable from patient to patient, until a contribution is larger than this.
  const leastBarScale = 3;

  function warningsOf(found, given) {
    const warnings = [];
    const warn = (kind, index, ...words) => warnings.push(element("li", { "data-kind": kind, "data-index": index }, ...words));
    const odd = found.isOdd.indexOf(1);
    if (odd >= 0) {
      warn("odd", odd, "This patient is unlike every group of the study, most of all in ", isolated(fields[odd].name), ". Check that value and its unit.");
    }
    fields.forEach((field, j) => {
      if (found.turn[j]) {
        warn("turn", j, "The model's score turns round at this value of ", isolated(field.name),
          ". The value is read by the model's form alone, which no patient is known to support. Do not act on this result.");
      }
      if (found.isRare[j]) {
        warn("turn", j, "Too few of the study's patients had such a value of ", isolated(field.name),
          " to show what it means. Weigh this result with care.");
      }
      if (found.isOutside[j]) {
        warn("outside", j, isolated(field.name), ` is outside the study's range of ${rangeOf(field)}.`);
      }
    });
    covariates.forEach((covariate, c) => {
      if (found.isDoubtful[c]) {
        warn("covariate", c, isolated(covariate.name), Number.isNaN(given[c])
          ? " is not given, so the patient is taken as the study's average in it."
          : ` is far beyond the study's range of ${rangeOf(covariate)}, and counts as a nearer value. Check its unit.`);
      }
    });
    return warnings.length > 0 ? [element("ul", { class: "warnings" }, ...warnings)] : [];
  }

  function contributionsOf(found) {
    const parts = [
      ...found.contributions.map((part, j) => [fields[j].name, part, found.isUsed[j]]),
      ...answer.startOf(found).map(start => ["Before the markers", start, true]),
    ];
    const scale = Math.max(leastBarScale, ...parts.map(([, part]) => Math.abs(part)));
    return barTable("contributions", answer.caption(found), parts.map(([name, part, isUsed]) => {
      const length = (50 * Math.abs(part)) / scale;
      return barRow(name, part, isUsed ? signed(part) : "none", { start: part > 0 ? 50 : 50 - length, length, isRaised: part > 0 });
    }));
  }

  function show(result, parts = []) {
    byId("result").replaceChildren(...result);
    byId("parts").replaceChildren(...parts);
    byId("keep").hidden = parts.length === 0;
    const given = [...markerBoxes, ...covariateBoxes, ...answer.boxes].filter(box => box.shown() !== "");
    byId("given").textContent = parts.length === 0 ? ""
      : `${new Date().toLocaleDateString("sv")}. ${given.map(box => `${box.label}: ${box.shown()}`).join("; ")}.`;
  }

  // No result is shown while a box cannot be read, so a slip never counts as "not measured".
  function update() {
    show([]);
    byId("validation").hidden = false;
    const cells = markerBoxes.map(box => box.read());
    const given = covariateBoxes.map(box => box.read());
    const shares = answer.readShares();
    if ([...cells, ...given, shares].includes(null)) {
      show([element("p", { class: "problem" }, "There is no result until what is marked in red is corrected.")]);
      return;
    }

    const found = runGraph({ value: cells.map(cell => cell.value), otherEnd: cells.map(cell => cell.otherEnd), covariates: given, prevalences: shares.prevalences });
    const used = found.isUsed.filter(Boolean).length;
    if (used === 0) {
      show([element("p", {}, "Type at least one result.")]);
      return;
    }

    const usable = fields.filter(field => !field.isIgnored).length;
    const partial = element("p", {}, `The test's accuracy was measured with all ${usable} markers. This patient has ${used}.`);
    byId("validation").hidden = used < usable;
    show([...warningsOf(found, given), ...answer.result(found, shares.areGiven), ...(used < usable ? [partial] : [])], [contributionsOf(found)]);
  }

  byId("patient").addEventListener("input", update);
  byId("patient").addEventListener("submit", event => {
    event.preventDefault();
    (document.querySelector("[aria-invalid=true]") ?? byId("answer")).focus();
  });

  // A pre-test probability is the last patient's own. A prevalence stays.
  byId("clear").addEventListener("click", () => {
    [...markerBoxes, ...covariateBoxes, ...(test?.takesPretest ? answer.boxes : [])].forEach(box => box.clear());
    update();
    document.querySelector("input:enabled").focus();
  });
  byId("copy").addEventListener("click", () =>
    navigator.clipboard.writeText([document.title, byId("given").textContent, byId("result").innerText].join("\n")));
  byId("print").addEventListener("click", () => print());
  update();
})();
