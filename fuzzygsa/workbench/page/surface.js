// The control surface through the sliders' point.

const VIRIDIS = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]];
const FRAME = { left: 112, top: 12, width: 516, height: 290 };

function viridis(share) {
  const place = clamp(share, 0, 1) * (VIRIDIS.length - 1);
  const n = Math.min(Math.floor(place), VIRIDIS.length - 2);
  return VIRIDIS[n].map((part, k) => part + (VIRIDIS[n + 1][k] - part) * (place - n));
}

function paint(pen, rows, box) {
  const image = new ImageData(rows[0].length, rows.length);
  rows.toReversed().flat().forEach((share, n) => image.data.set([...(share == null ? [225, 228, 232] : viridis(share)), 255], 4 * n));
  const sheet = new OffscreenCanvas(image.width, image.height);
  sheet.getContext("2d").putImageData(image, 0, 0);
  pen.drawImage(sheet, ...box);
}

// A label is always whole: it is narrowed to fit its `room`, and moved to stay on the canvas.
function writeLabel(pen, text, x, y, side, room = pen.canvas.width) {
  const width = Math.min(pen.measureText(text).width, room);
  const start = clamp(x - width * { left: 0, center: 0.5, right: 1 }[side], 0, pen.canvas.width - width);
  Object.assign(pen, { textAlign: "left" }).fillText(text, start, y, room);
}

function drawSurface() {
  const { surface, axes, inputs } = app.view.probe;
  const [canvas, { left, top, width, height }, point] = [byId("surface"), FRAME, new Map(inputs)];
  const [pen, known] = [canvas.getContext("2d"), surface.flat().filter((value) => value != null)];
  const [low, high] = known.length ? [Math.min(...known), Math.max(...known)] : [0, 0];
  const shares = surface.map((row) => row.map((value) => (value == null ? null : high > low ? (value - low) / (high - low) : 0.5)));
  const write = (...label) => writeLabel(pen, ...label);
  const shareOf = (name) => (point.get(name) - rangeOf(name)[0]) / (rangeOf(name)[1] - rangeOf(name)[0]);
  canvas.height = isRelief() ? RELIEF.height : 340; // which also clears it
  canvas.title = isRelief() ? "Drag, or press the arrow keys, to turn the surface" : "Click to set the inputs";
  Object.assign(pen, { font: "22px system-ui, sans-serif", fillStyle: "#59636e", textBaseline: "middle", lineWidth: 3, strokeStyle: INKS[0] });
  if (isRelief()) return drawRelief(pen, shares, [low, high], axes.map(shareOf));
  const column = (ends, x, side) =>
    labelsOf(ends).forEach((label, n) => write(label, x, top + (n ? 8 : height - 8), side, side === "left" ? canvas.width - x : x));
  if (axes[1]) {
    paint(pen, shares, [left, top, width, height]);
    paint(pen, Array.from({ length: 40 }, (_, n) => [n / 39]), [left + width + 12, top, 16, height]);
    if (known.length) column([low, high], left + width + 34, "left");
    column(rangeOf(axes[1]), left - 8, "right");
    pen.setTransform(0, -1, 1, 0, left - 22, top + height / 2);
    Object.assign(pen, { textAlign: "center" }).fillText(axes[1], 0, 0, height - 50);
    pen.resetTransform();
  } else {
    pen.beginPath();
    shares[0].forEach((share, n, all) => share != null && pen[all[n - 1] == null ? "moveTo" : "lineTo"](left + (width * n) / (all.length - 1), top + height * (1 - share)));
    pen.stroke();
    column([low, high], left - 8, "right");
  }
  labelsOf(rangeOf(axes[0])).forEach((label, n) => write(label, left + n * width, top + height + 20, n ? "right" : "left"));
  write(axes[0].slice(0, 20) + (known.length < surface.flat().length ? "  (grey: no rule fires)" : ""), left + width / 2, top + height + 20, "center", 0.62 * width);
  const rise = axes[1] ? shareOf(axes[1]) : shares[0][Math.round(shareOf(axes[0]) * (shares[0].length - 1))];
  Object.assign(pen, { fillStyle: "white", strokeStyle: "#1c2128" }).beginPath();
  pen.arc(left + width * shareOf(axes[0]), top + height * (1 - rise), 8, 0, 2 * Math.PI);
  pen.fill();
  pen.stroke();
}

function startSurface() {
  onClicks({ surface: (event) => isRelief() || pointOnSurface(event) });
  byId("surface").addEventListener("pointerdown", (event) => isRelief() && dragRelief(event));
  byId("surface").addEventListener("keydown", (event) => isRelief() && nudgeRelief(event));
}

function pointOnSurface({ offsetX, offsetY, target }) {
  const scale = target.width / target.clientWidth;
  const shares = [(offsetX * scale - FRAME.left) / FRAME.width, 1 - (offsetY * scale - FRAME.top) / FRAME.height];
  setInputs(target, ...app.view.probe.axes.map((name, n) => {
    const [low, high] = rangeOf(name);
    return [name, snapped(low + clamp(shares[n], 0, 1) * (high - low), stepOf([low, high]))];
  }));
}
