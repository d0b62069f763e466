
// What was typed cannot be read. Its message is for the person who typed it.
class Unreadable extends Error {}

// Takes a decimal point or a decimal comma, but never guesses whether 1,200 is above a thousand. Nor 1.200, where the
// study's greatest value makes a thousand thinkable.
function readNumber(text, remedy, greatest = 0) {
  const whole = text.replace(/[.,]/, "");
  if (/^[+-]?[1-9]\d{0,2}[.,]\d{3}$/.test(text) && (text.includes(",") || Math.abs(whole) <= 2 * greatest)) {
    const fraction = text.replace(",", ".");
    throw new Unreadable(`${text} could be ${whole} or ${Number(fraction)}. Type ${whole} or ${fraction}0.`);
  }
  const number = /^[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?$/.test(text) ? Number(text.replace(",", ".")) : NaN;
  if (!Number.isFinite(number)) {
    throw new Unreadable(remedy);
  }
  return number;
}

const tidy = typed => typed.normalize("NFKC").replace(/\u2212/g, "-").trim().toLowerCase();

const isYesOrNo = field => field.levels.length === 2 && field.levels[0] === 0 && field.levels[1] === 1;

// A marker's cell as the graph takes it: a value, which is NaN if it is missing, and the other end of its interval, or NaN.
function readCell(typed, field) {
  const text = tidy(typed);
  const number = part => readNumber(part, "Type a number with no unit, such as 12.5, <0.6, >1200 or 2 to 5, or leave it empty.", field.maximum);
  if (text === "") {
    return { value: NaN, otherEnd: NaN };
  }
  if (field.missingCodes.some(code => tidy(code) === text || Number(code) === Number(text))) {
    throw new Unreadable(`In the study, ${text} stood for "not measured". Leave the box empty for that.`);
  }
  if (isYesOrNo(field) && (text === "yes" || text === "no")) {
    return { value: text === "yes" ? 1 : 0, otherEnd: NaN };
  }

  const limit = /^(<=?|>=?|\u2264|\u2265)\s*(.*)$/.exec(text);
  const interval = /^(\S+)\s+to\s+(\S+)$/.exec(text);
  if (!limit && !interval) {
    return { value: number(text), otherEnd: NaN };
  }
  if (!field.takesLimits) {
    throw new Unreadable("This marker takes only a plain number here. Type one, or leave it empty.");
  }
  if (limit) {
    return { value: number(limit[2]), otherEnd: /[<\u2264]/.test(limit[1]) ? -Infinity : Infinity };
  }
  if (number(interval[1]) > number(interval[2])) {
    throw new Unreadable("Type the lower end first.");
  }
  return { value: number(interval[1]), otherEnd: number(interval[2]) };
}

// A covariate's number, or NaN if it is not known.
const readCovariate = (typed, greatest) =>
  (tidy(typed) === "" ? NaN : readNumber(tidy(typed), "Type a number with no unit, or leave it empty.", greatest));

// A percentage, as a share. Of several diagnoses, one may be ruled out.
function readShare(typed, takesEnds) {
  const remedy = `Type a percentage ${takesEnds ? "from 0 to 100" : "above 0 and below 100"}, such as 2.5.`;
  const share = readNumber(tidy(typed).replace(/\s*%$/, ""), remedy) / 100;
  if (!(takesEnds ? share >= 0 && share <= 1 : share > 0 && share < 1)) {
    throw new Unreadable(remedy);
  }
  return share;
}
