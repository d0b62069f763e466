// Lists lettering that is cut off, overlaps or is under 10 pixels, and whatever is wider than the page.
(() => {
  const slack = 2;
  const faults = [];
  for (const svg of [...document.querySelectorAll("svg")].filter(svg => svg.checkVisibility())) {
    const frame = svg.getBoundingClientRect();
    if ([...svg.querySelectorAll("text")].some(text => parseFloat(getComputedStyle(text).fontSize) * svg.getScreenCTM().a < 10)) {
      faults.push(`${svg.parentElement.id}: the lettering is too small`);
    }
    const labels = [...svg.querySelectorAll("text")].map(text => ({ text: text.textContent, box: text.getBoundingClientRect() }));
    labels.forEach(({ text, box }, k) => {
      if (box.left < frame.left - slack || box.right > frame.right + slack || box.top < frame.top - slack || box.bottom > frame.bottom + slack) {
        faults.push(`${svg.parentElement.id}: "${text}" is cut off`);
      }
      for (const other of labels.slice(0, k)) {
        const across = Math.min(box.right, other.box.right) - Math.max(box.left, other.box.left);
        const down = Math.min(box.bottom, other.box.bottom) - Math.max(box.top, other.box.top);
        if (across > slack && down > slack) {
          faults.push(`${svg.parentElement.id}: "${text}" overlaps "${other.text}"`);
        }
      }
    });
  }
  for (const table of document.querySelectorAll("table")) {
    if (table.getBoundingClientRect().width > table.parentElement.getBoundingClientRect().width + slack) {
      faults.push(`${table.textContent.slice(0, 30)} is too wide`);
    }
  }
  for (const part of document.querySelectorAll("p, li, caption, figcaption, figure svg, th, td, dd, h1, h2")) {
    if (part.getBoundingClientRect().right > innerWidth + slack || parseFloat(getComputedStyle(part).fontSize) < 10) {
      faults.push(`${part.textContent.slice(0, 30)} cannot be read`);
    }
  }
  return faults;
})();
