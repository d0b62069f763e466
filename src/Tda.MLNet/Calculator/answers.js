
// The two kinds of answer. Each adds its boxes for the prevalences, reads them, and words what the graph found.
const signed = (value, digits = 2) =>
  (Number(Math.abs(value).toFixed(digits)) === 0 ? "" : value > 0 ? "+" : "\u2212") + Math.abs(value).toFixed(digits);

const factor = ratio => (ratio > 1000 ? "over 1000" : ratio < 0.001 ? "under 0.001" : rounded(ratio, 2));

// No model can vouch for 0% or 100%.
function percent(share) {
  const digits = share < 0.1 || share > 0.9 ? 1 : 0;
  return share > 0.999 ? ">99.9%" : share < 0.001 ? "<0.1%" : `${(100 * share).toFixed(digits)}%`;
}

const tile = (label, figure, ...detail) => element("div", {}, element("dt", {}, label), element("dd", {}, figure, ...detail));

// A name, a figure and a bar, which starts and reaches so many hundredths along its track.
function barRow(name, value, text, { start, length, isRaised, isShare }) {
  const bar = element("div", { class: isRaised ? "raised" : "" });
  bar.style.marginLeft = `${start}%`;
  bar.style.width = `${length}%`;
  return element("tr", {},
    element("th", { scope: "row" }, isolated(name)),
    element("td", { "data-value": value }, text),
    element("td", { "aria-hidden": true }, element("div", { class: isShare ? "track share" : "track" }, bar)));
}

const barTable = (id, caption, rows) => element("table", { id }, element("caption", {}, ...caption), element("tbody", {}, ...rows));

function testAnswer(test, fields) {
  const hint = shown => test.takesPretest ? "This patient's own, before the markers."
    : `Of patients like this one, where you work. ${test.isPrevalenceStated ? `The model assumes ${shown}.` : `The study had ${shown}, and yours may be far lower.`}`;
  const box = addShareBox(test.takesPretest ? "Pre-test probability" : "Prevalence", hint, test.prevalence, false);
  if (test.isPrevalenceStated && !test.takesPretest) {
    box.takeModels();
  } else {
    addStudyButton(`Use the ${test.isPrevalenceStated ? "model's prevalence" : "study's share"}`, [box]);
  }

  function meaning(ratio) {
    const [likelier, other] = ratio >= 1 ? [test.disease, test.controls] : [test.controls, test.disease];
    return Math.max(ratio, 1 / ratio) < 1.05 ? ["These results say next to nothing either way."]
      : [`Such results are ${factor(Math.max(ratio, 1 / ratio))} times as common in `, isolated(likelier), " as in ", isolated(other), "."];
  }

  function decisionOf({ score: [score], decision: [decision], nextMarker: [next] }) {
    const { lower, upper, risk, targets } = test.cutoff;

    // As many decimals as tell the score from a cut-off.
    const digits = [2, 3, 4, 5].find(count => [lower, upper].every(cut => signed(cut, count) !== signed(score, count))) ?? 6;
    const rule = risk ? `Positive is a risk above ${rounded(100 * risk)}%.`
      : `Positive is a score above ${signed(upper, digits)}${lower < upper ? `, and Negative one up to ${signed(lower, digits)}` : ""}.`;
    const advice = decision > 0 ? [] : next < fields.length
      ? ["Measure ", element("bdi", { id: "next" }, fields[next].name), " next: it could change the result. "]
      : ["The score is in the grey zone. "];
    const word = ["Undecided", "Negative", "Positive"][decision];
    return {
      digits,
      tile: tile("The test's result", element("b", { id: "label", class: word === "Positive" ? "raised" : "" }, word), ...advice, rule,
        targets.length > 0 ? ` The target was ${targets.join(" and ")}.` : ""),
    };
  }

  function result(found, hasRisk) {
    const { score: [score], probabilities: [, after], pretests: [, before] } = found;
    const decided = test.cutoff && (hasRisk || !test.cutoff.risk) ? decisionOf(found) : null;
    const evidence = tile("What the markers add", element("b", { id: "ratio" }, `\u00d7 ${factor(Math.exp(score))}`),
      "The likelihood ratio. Score ", element("span", { id: "score", "data-value": score }, signed(score, decided?.digits)));
    const steps = !hasRisk ? [evidence] : [
      tile("Risk before", element("b", { id: "pretest", "data-value": before }, percent(before))),
      evidence,
      tile("Risk after", element("b", { id: "probability", "data-value": after }, percent(after))),
    ];
    const risk = hasRisk ? [" They take this patient's risk of ", isolated(test.disease), ` from ${percent(before)} to ${percent(after)}.`]
      : [` For this patient's risk, type the ${test.takesPretest ? "pre-test probability" : "prevalence"}.`];
    return [
      element("dl", { class: "tiles" }, ...steps),
      element("p", { id: "meaning" }, ...meaning(Math.exp(score)), ...risk),
      ...(decided ? [element("dl", { class: "tiles" }, decided.tile)] : []),
    ];
  }

  return {
    boxes: [box],
    readShares() {
      const share = box.read();
      const taken = Number.isNaN(share) ? test.prevalence : share;
      return share === null ? null : { prevalences: [1 - taken, taken], areGiven: !Number.isNaN(share) };
    },
    result,
    startOf: () => [],
    caption: () => ["Each marker's part of the score. Above 0 it speaks for ", isolated(test.disease), ", and below 0 against."],
  };
}

function diagnosesAnswer(diagnoses) {
  // Shares such as 33, 33 and 33 are meant to add up to 100.
  const rounding = 0.0101;

  byId("before").append(element("p", { class: "hint" }, "Each diagnosis's share where you work. They add up to 100%. A 0 rules one out, and the rest are scaled up."));
  const trained = diagnoses.filter(diagnosis => diagnosis.isTrained);
  const boxes = trained.map(({ name, prevalence, isStated }) =>
    addShareBox(name, shown => (isStated ? `The model assumes ${shown}` : `The study had ${shown}`), prevalence, true));
  const problem = element("p", { class: "problem" });
  byId("before").append(problem);
  if (diagnoses[0].isStated) {
    boxes.forEach(box => box.takeModels());
  } else {
    addStudyButton("Use the study's shares", boxes);
  }

  // Without shares, equal ones compare the diagnoses by the markers alone.
  function readShares() {
    const shares = boxes.map(box => box.read());
    const areGiven = !shares.every(Number.isNaN);
    const total = shares.reduce((sum, share) => sum + share, 0);
    problem.textContent = !areGiven || shares.includes(null) ? ""
      : Number.isNaN(total) ? "Give every diagnosis a share, or none."
      : total === 0 || (!shares.includes(0) && Math.abs(total - 1) > rounding) ? `These add up to ${rounded(100 * total)}%. Make them add up to 100%.`
      : "";
    const prevalences = diagnoses.map(diagnosis => (!diagnosis.isTrained ? 0 : areGiven ? shares[trained.indexOf(diagnosis)] / total : 1 / trained.length));
    return problem.textContent || shares.includes(null) ? null : { prevalences, areGiven };
  }

  function result({ probabilities, likeliest: [likeliest], pretests }, areGiven) {
    if (!areGiven) {
      const ratios = probabilities.map((probability, k) => (diagnoses[k].isTrained ? probability / pretests[k] : 0));
      const best = Math.max(...ratios);
      const rows = diagnoses.map(({ name }, k) => barRow(name, ratios[k] / best, factor(ratios[k] / best), { start: 0, length: (100 * ratios[k]) / best, isShare: true }));
      return [
        barTable("ratios", ["How common such results are in each diagnosis, beside the one in which they are commonest."], rows),
        element("p", { id: "meaning" }, "For this patient's probabilities, type each diagnosis's share."),
      ];
    }
    const rows = diagnoses.map(({ name }, k) => barRow(name, probabilities[k], pretests[k] > 0 ? percent(probabilities[k]) : "ruled out",
      { start: 0, length: 100 * probabilities[k], isShare: true }));
    return [
      element("dl", { class: "tiles" }, tile("The likeliest diagnosis", element("b", { id: "label" }, isolated(diagnoses[likeliest].name)),
        `The markers take its probability from ${percent(pretests[likeliest])} to ${percent(probabilities[likeliest])}.`)),
      barTable("probabilities", ["Each diagnosis's probability, at the shares given. The model knows of no other diagnosis."], rows),
    ];
  }

  return {
    boxes,
    readShares,
    result,
    startOf: ({ pretests, likeliest: [likeliest], next: [next] }) =>
      [Math.log(pretests[likeliest] / pretests[next])].filter(start => Number.isFinite(start) && Math.abs(start) > 1e-9),
    caption: ({ likeliest: [likeliest], next: [next] }) => ["What tells the two likeliest apart. Above 0 speaks for ",
      isolated(diagnoses[likeliest].name), ", and below 0 for ", isolated(diagnoses[next].name), "."],
  };
}
