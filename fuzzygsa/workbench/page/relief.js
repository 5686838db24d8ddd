// The control surface in three dimensions, as a mesh that can be turned.

const RELIEF = { height: 540, centre: [410, 262], side: 390, rise: 230, stride: 2 };
const relief = { isOn: false, azimuth: 0.65, elevation: 0.5 };
const isRelief = () => relief.isOn && app.view.probe?.axes.length > 1;

// From shares of the three ranges to the canvas. The third number grows away from the eye.
function projected(u, v, w) {
  const { azimuth, elevation } = relief;
  const right = (u - 0.5) * Math.cos(azimuth) - (v - 0.5) * Math.sin(azimuth);
  const depth = (u - 0.5) * Math.sin(azimuth) + (v - 0.5) * Math.cos(azimuth);
  const above = RELIEF.side * depth * Math.sin(elevation) + RELIEF.rise * (w - 0.5) * Math.cos(elevation);
  return [RELIEF.centre[0] + RELIEF.side * right, RELIEF.centre[1] - above, depth];
}

function trace(pen, points) {
  pen.beginPath();
  points.forEach((point) => pen.lineTo(...projected(...point).slice(0, 2)));
}

function drawRelief(pen, shares, ends, [u, v]) {
  drawReliefAxes(pen, ends);
  const [last, step, cells] = [shares.length - 1, RELIEF.stride, []];
  for (let row = 0; row < last; row += step) {
    for (let column = 0; column < last; column += step) {
      const cell = [[0, 0], [0, step], [step, step], [step, 0]].map(([r, c]) => [(column + c) / last, (row + r) / last, shares[row + r][column + c]]);
      if (cell.every((corner) => corner[2] != null)) cells.push(cell);
    }
  }
  Object.assign(pen, { strokeStyle: "#1c212866", lineWidth: 1, lineJoin: "round" });
  for (const cell of cells.sort((a, b) => projected(...b[0])[2] - projected(...a[0])[2])) {
    pen.fillStyle = `rgb(${viridis(cell.reduce((sum, corner) => sum + corner[2], 0) / 4)})`;
    trace(pen, [...cell, cell[0]]);
    pen.fill();
    pen.stroke();
  }
  if (shares.flat().includes(null)) Object.assign(pen, { fillStyle: "#59636e", textAlign: "right" }).fillText("holes: no rule fires", pen.canvas.width, 14);
  const w = shares[Math.round(v * last)][Math.round(u * last)];
  if (w == null) return;
  Object.assign(pen, { fillStyle: "white", strokeStyle: "#1c2128", lineWidth: 3 }).beginPath();
  pen.arc(...projected(u, v, w).slice(0, 2), 8, 0, 2 * Math.PI);
  pen.fill();
  pen.stroke();
}

// A grid on the floor and the two far walls; the inputs along the near edges, and the output on the left.
function drawReliefAxes(pen, ends) {
  const { axes, output } = app.view.probe;
  const [farU, farV] = [Math.sin(relief.azimuth) > 0, Math.cos(relief.azimuth) > 0].map(Number);
  Object.assign(pen, { strokeStyle: "#d9dee4", lineWidth: 1.5 });
  for (const t of [0, 0.25, 0.5, 0.75, 1]) {
    const lines = [[[t, 1 - farV, 0], [t, farV, 0], [t, farV, 1]], [[1 - farU, t, 0], [farU, t, 0], [farU, t, 1]], [[1 - farU, farV, t], [farU, farV, t], [farU, 1 - farV, t]]];
    lines.forEach((line) => (trace(pen, line), pen.stroke()));
  }
  const write = (text, point, side, dx = 0, dy = 0) => writeLabel(pen, text, projected(...point)[0] + dx, projected(...point)[1] + dy, side);
  const ticks = ([low, high], shares) => labelsOf(shares.map((t) => low + t * (high - low))).map((label, n) => [label, shares[n]]);
  const outside = (far, gap) => (far ? -gap : 1 + gap);
  [(t, gap) => [t, outside(farV, gap), 0], (t, gap) => [outside(farU, gap), t, 0]].forEach((place, n) => {
    ticks(rangeOf(axes[n]), [0, 0.5, 1]).forEach(([label, t]) => write(label, place(t, 0.11), "center", 0, 6));
    write(axes[n].slice(0, 18), place(0.5, 0.3), "center", 0, 12);
  });
  const [left] = [[1 - farU, farV], [farU, 1 - farV]].sort((a, b) => projected(...a, 0)[0] - projected(...b, 0)[0]);
  ticks(ends, ends[1] > ends[0] ? [0, 0.5, 1] : [0.5]).forEach(([label, t]) => write(label, [...left, t], "right", -10, -8));
  write(output.slice(0, 18), [...left, 1], "center", -20, -40);
}

function turnRelief(right, down) {
  relief.azimuth += right;
  relief.elevation = clamp(relief.elevation + down, 0.15, 0.6);
  drawSurface();
}

function dragRelief(event) {
  let before = event;
  follow(event, event.target, (_, now) => {
    turnRelief((now.clientX - before.clientX) / 100, (now.clientY - before.clientY) / 100);
    before = now;
  });
}

function nudgeRelief(event) {
  const way = { ArrowLeft: [-0.1, 0], ArrowRight: [0.1, 0], ArrowUp: [0, -0.1], ArrowDown: [0, 0.1] }[event.key];
  if (!way) return;
  event.preventDefault();
  turnRelief(...way);
}
