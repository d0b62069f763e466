
// Users' text enters the page only as text nodes.
function element(tag, attributes, ...children) {
  const made = document.createElement(tag);
  Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, value));
  made.append(...children);
  return made;
}

const byId = id => document.getElementById(id);

// A name that runs right to left must not turn the figures beside it round.
const isolated = text => element("bdi", {}, text);
const withUnit = (name, unit) => [isolated(name), ...(unit ? [element("span", {}, " (", isolated(unit), ")")] : [])];
const rounded = (value, figures = 4) => String(Number(value.toPrecision(figures)));
const rangeOf = field => `${rounded(field.minimum)} to ${rounded(field.maximum)}`;

// Beyond this many levels, a hint gives their range.
const mostListedLevels = 8;

// A phone's keypad of digits has no minus sign.
const numberInput = (least = 0) =>
  element("input", { type: "text", inputmode: least < 0 ? "text" : "decimal", autocapitalize: "off", spellcheck: "false" });

// A labelled box. Its read() gives what was typed, or null after showing what is wrong with it.
function addBox(parent, label, hint, parse, input) {
  const id = `${parent}-${byId(parent).querySelectorAll(".field").length}`;
  const problem = element("p", { id: `${id}-problem`, class: "problem" });
  input.id = id;
  input.setAttribute("aria-describedby", `${id}-hint ${id}-problem`);
  byId(parent).append(element("div", { class: "field" },
    element("label", { for: id }, ...label), input, element("p", { id: `${id}-hint`, class: "hint" }, hint), problem));

  function read() {
    let value = null;
    try {
      value = parse(input.value);
      problem.textContent = "";
    } catch (error) {
      if (!(error instanceof Unreadable)) {
        throw error;
      }
      problem.textContent = error.message;
    }
    input.setAttribute("aria-invalid", value === null);
    return value;
  }

  // A new element, since Undo would bring the last patient back into the old one.
  function clear() {
    const fresh = input.cloneNode(true);
    fresh.value = "";
    input.replaceWith(fresh);
    input = fresh;
  }

  const shown = () => (input.value === "" ? "" : input.selectedOptions?.[0].text ?? input.value.trim());
  return { get input() { return input; }, read, clear, shown, label: byId(parent).lastChild.firstChild.textContent };
}

// The keypad has no < or > either, so a button puts them before the number in turn.
function addLimitButton(box) {
  const button = element("button", { type: "button", class: "limit", tabindex: -1, "aria-label": `Below or above a limit: ${box.label}` }, "<>");
  button.addEventListener("click", () => {
    const [, sign, rest] = /^([<>]?)(.*)$/.exec(box.input.value.trim());
    box.input.value = { "": "<", "<": ">", ">": "" }[sign] + rest;
    box.input.dispatchEvent(new Event("input", { bubbles: true }));
    box.input.focus();
  });
  box.input.before(button);
}

function hintOf(field) {
  if (field.isIgnored) {
    return "The model does not use it";
  }
  if (isYesOrNo(field)) {
    return "1 or yes, 0 or no";
  }
  const isListed = field.levels.length > 0 && field.levels.length <= mostListedLevels;
  return isListed ? `One of ${field.levels.map(level => rounded(level)).join(", ")}` : `In the study: ${rangeOf(field)}`;
}

const createList = (blank, choices) => element("select", {}, ...[["", blank], ...choices].map(([value, text]) => element("option", { value }, text)));

function addMarkerBox(field) {
  if (field.categories.length > 0) {
    const list = createList("Not measured", field.levels.map((level, index) => [level, field.categories[index]]));
    return addBox("markers", withUnit(field.name), "As the study named them", chosen => ({ value: chosen === "" ? NaN : Number(chosen), otherEnd: NaN }), list);
  }
  const box = addBox("markers", withUnit(field.name, field.unit), hintOf(field), typed => readCell(typed, field), numberInput(field.minimum));
  box.input.disabled = field.isIgnored;
  if (field.takesLimits && !field.isIgnored && field.levels.length === 0) {
    addLimitButton(box);
  }
  return box;
}

// It gives a number or the index of a category, and NaN for one that is not known.
function addCovariateBox(covariate) {
  const { name, unit, levels, minimum, maximum, isTwoValued } = covariate;
  if (levels.length === 0 && !isTwoValued) {
    return addBox("covariates", withUnit(name, unit), `In the study: ${rangeOf(covariate)}`, typed => readCovariate(typed, maximum), numberInput(minimum));
  }
  const isYesOrNo = minimum === 0 && maximum === 1;
  const choices = isTwoValued
    ? [...new Set([minimum, maximum])].map(value => [value, isYesOrNo ? ["No (0)", "Yes (1)"][value] : String(value)])
    : levels.map((level, index) => [index, level]);
  const list = createList("Not known", choices);
  return addBox("covariates", withUnit(name, unit), "As the study named them", chosen => (chosen === "" ? NaN : Number(chosen)), list);
}

// It gives NaN while it is empty. It shows the model's share rounded, and until that is changed the model's own counts.
function addShareBox(name, hint, share, takesEnds) {
  const shown = rounded(100 * share, share > 0.99 ? 8 : 3);
  const parse = typed => (typed.trim() === "" ? NaN : typed === shown ? share : readShare(typed, takesEnds));
  const box = addBox("before", withUnit(name, "%"), hint(`${shown}%`), parse, numberInput());
  box.takeModels = () => (box.input.value = shown);
  return box;
}

// The study's shares are seldom the clinic's, so using them is the reader's choice.
function addStudyButton(text, boxes) {
  const button = element("button", { type: "button", id: "study" }, text);
  button.addEventListener("click", () => {
    boxes.forEach(box => box.takeModels());
    button.dispatchEvent(new Event("input", { bubbles: true }));
  });
  byId("before").append(element("p", { class: "buttons" }, button));
}
