"use strict";
// Users' text reaches the page through textContent only, and Plotly never sees any of it.
(async () => {
  const MOST_LISTED = 200, MOST_FOUND = 12, REACH = 7, FIELD_OF_VIEW = Math.PI / 4;
  const CHOSEN = "#0050FF", FALLS = "#111111", SHADE = "#E4572E";
  const element = (id) => document.getElementById(id);
  const packed = Uint8Array.from(atob(element("data").textContent), (letter) => letter.charCodeAt(0));
  const unpacked = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
  const data = await new Response(unpacked).json();
  const plot = element("model");
  const everyRow = data.names.map((_, row) => row);
  const placed = everyRow.filter((row) => data.member[row] >= 0);
  const lowerNames = data.names.map((name) => name.toLowerCase());
  let chosen = -1, falling = null;
  // Plotly's public layout and events both miss a zoom with the wheel.
  const currentCamera = () => plot._fullLayout.scene._scene.getCamera();

  // Geometry

  const end = (row, which) => data.ends.slice(6 * row + 3 * which, 6 * row + 3 * which + 3);
  const isSurface = (row) => data.kind[row] === "wall" || data.panel[row] >= 0;

  function outline(row) {
    const [a, b] = [end(row, 0), end(row, 1)];
    if (data.kind[row] === "wall") return [a, [b[0], b[1], a[2]], b, [a[0], a[1], b[2]], a];
    return data.panel[row] >= 0 ? [] : [a, b];
  }

  // Three points for each triangle.
  function bayTriangles(bay) {
    const flat = data.bays.shapes[data.bays.shape[bay]], points = [];
    for (let at = 0; at < flat.length; at += 2) points.push([flat[at], flat[at + 1], data.bays.height[bay]]);
    return points;
  }

  function triangles(row) {
    if (data.panel[row] >= 0) return bayTriangles(data.panel[row]);
    const corners = outline(row);
    return data.kind[row] === "wall" ? [0, 1, 2, 0, 2, 3].map((at) => corners[at]) : [];
  }

  const low = [Infinity, Infinity, Infinity], high = [-Infinity, -Infinity, -Infinity];
  for (const points of [placed.flatMap(outline), data.bays.shape.flatMap((_, bay) => bayTriangles(bay))]) {
    for (const point of points) point.forEach((value, axis) => {
      low[axis] = Math.min(low[axis], value - 0.5);
      high[axis] = Math.max(high[axis], value + 0.5);
    });
  }
  const size = low.map((value, axis) => high[axis] - value), longest = Math.max(...size);
  const inScene = (point) => point.map((value, axis) => (value - (low[axis] + high[axis]) / 2) / longest);

  function fallingWith(row) {
    const listOf = ({ start, items }, at) => items.slice(start[at], start[at + 1]);
    const member = data.member[row], bays = listOf(data.falls.bays, member);
    const nodes = new Set(listOf(data.falls.starts, member)), members = new Set([member]);
    for (const node of nodes) {
      for (const next of listOf(data.falls.links, node)) nodes.add(next);
      for (const each of listOf(data.falls.members, node)) members.add(each);
    }
    const fallen = new Set(bays);
    return { bays, rows: placed.filter((each) => members.has(data.member[each]) || fallen.has(data.panel[each])) };
  }

  // Drawing

  const pickedLevel = () => Number(element("level").value);
  const colouring = () => data.colours[element("colour").value];
  const onLevel = () => placed.filter((row) => pickedLevel() < 0 || data.level[row] === pickedLevel());
  const visible = () => onLevel().filter((row) => element("slabs").checked || data.panel[row] < 0);
  const axes = (points) => ({ x: points.map((p) => p[0]), y: points.map((p) => p[1]), z: points.map((p) => p[2]) });

  function lines(rows, color, width) {
    const points = rows.flatMap((row) => [...outline(row), [null, null, null]]);
    return { type: "scatter3d", mode: "lines", ...axes(points), line: { color, width }, hoverinfo: "skip" };
  }

  function mesh(points, color) {
    const corner = (first) => Array.from({ length: points.length / 3 }, (_, at) => 3 * at + first);
    return {
      type: "mesh3d", ...axes(points), i: corner(0), j: corner(1), k: corner(2), color, opacity: 0.25,
      hoverinfo: "skip", lighting: { ambient: 1, diffuse: 0, specular: 0, fresnel: 0 },
    };
  }

  function draw(camera = currentCamera()) {
    const { classes, of } = colouring(), traces = [], legend = [];
    const rows = visible(), counted = onLevel();
    classes.forEach(({ name, colour, width }, number) => {
      const these = rows.filter((row) => of[row] === number);
      const count = counted.filter((row) => of[row] === number).length;
      traces.push(lines(these, colour, 1.5 * width + 0.5), mesh(these.flatMap(triangles), colour));
      if (count) legend.push(key(colour, width + 1, name, count));
    });
    element("classes").replaceChildren(...legend);
    const scene = { camera, aspectmode: "manual", aspectratio: {}, dragmode: "turntable", hovermode: false };
    [..."xyz"].forEach((axis, at) => {
      scene[`${axis}axis`] = { visible: false, range: [low[at], high[at]] };
      scene.aspectratio[axis] = size[at] / longest;
    });
    // Plotly drops a scene that has no trace, and its camera with it.
    const anchor = { type: "scatter3d", mode: "lines", ...axes([low]), hoverinfo: "skip" };
    const drawn = [anchor, ...traces.filter((trace) => trace.x.some((x) => x !== null))];
    const layout = { scene, margin: { l: 0, r: 0, t: 0, b: 0 }, showlegend: false };
    return Plotly.react(plot, drawn, layout, { displayModeBar: false, responsive: true });
  }

  // What falls is painted over the model: nothing hides it, and a click rebuilds nothing.
  function paintFalling() {
    const canvas = element("falling"), pen = canvas.getContext("2d"), project = projection();
    [canvas.width, canvas.height] = [plot.clientWidth, plot.clientHeight].map((side) => side * devicePixelRatio);
    pen.scale(devicePixelRatio, devicePixelRatio);
    const trace = (points) => {
      const places = points.map(project);
      if (places.every((place) => place[2] > 0)) places.forEach(([x, y], at) => (at ? pen.lineTo(x, y) : pen.moveTo(x, y)));
    };
    const fill = (points, colour) => {
      pen.beginPath();
      for (let at = 0; at < points.length; at += 3) trace(points.slice(at, at + 3));
      pen.fillStyle = colour;
      pen.fill();
    };
    const stroke = (rows, colour, width) => {
      pen.beginPath();
      rows.map(outline).forEach(trace);
      Object.assign(pen, { strokeStyle: colour, lineWidth: width }).stroke();
    };
    if (!falling) return;
    for (const bay of falling.bays) fill(bayTriangles(bay), `${SHADE}70`);
    stroke(falling.rows, FALLS, 1.2);
    fill(triangles(chosen), `${CHOSEN}B0`);
    stroke([chosen], CHOSEN, 5);
  }

  function followCamera(last) {
    const now = falling && JSON.stringify([currentCamera(), plot.clientWidth, plot.clientHeight]);
    if (now && now !== last) paintFalling();
    requestAnimationFrame(() => followCamera(now));
  }

  function look(direction) {
    const xyz = ([x, y, z]) => ({ x, y, z });
    const whole = pickedLevel() < 0, tops = onLevel().map((row) => inScene(end(row, 1))[2]);
    const height = whole || !tops.length ? 0 : tops.reduce((a, b) => Math.max(a, b));
    const radius = Math.hypot(size[0], size[1], whole ? size[2] : 0) / longest / 2;
    const narrow = Math.min(1, plot.clientWidth / plot.clientHeight);
    const distance = radius / Math.sin(FIELD_OF_VIEW / 2) / narrow;
    const eye = unit(direction).map((value, axis) => value * distance + (axis === 2 ? height : 0));
    return draw({ eye: xyz(eye), center: xyz([0, 0, height]), up: xyz([0, 0, 1]) });
  }
  const lookAslant = () => look(pickedLevel() < 0 ? [-0.9, -1.4, 0.65] : [-0.45, -1, 1.1]);

  // Picking. Plotly finds only a line's nearest vertex, which neighbours share, so we project them.

  const minus = (a, b) => a.map((value, axis) => value - b[axis]);
  const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
  const unit = (a) => a.map((value) => value / Math.hypot(...a));

  // Gives a point's place in pixels, and how near it is: 1 over its depth, below 0 behind the eye.
  function projection() {
    const camera = currentCamera();
    const [eye, centre, up] = [camera.eye, camera.center, camera.up].map(({ x, y, z }) => [x, y, z]);
    const ahead = unit(minus(centre, eye)), right = unit(cross(ahead, up)), above = cross(right, ahead);
    const [width, height] = [plot.clientWidth, plot.clientHeight];
    const focus = height / 2 / Math.tan(FIELD_OF_VIEW / 2);
    return (point) => {
      const ray = minus(inScene(point), eye), near = 1 / dot(ray, ahead);
      return [width / 2 + focus * dot(ray, right) * near, height / 2 - focus * dot(ray, above) * near, near];
    };
  }

  function rowAt(x, y) {
    const project = projection(), rows = visible();
    let best = -1, least = REACH, nearest = 0;
    for (const row of rows.filter((each) => !isSurface(each))) {
      const [a, b] = outline(row).map(project), [dx, dy] = minus(b, a);
      if (a[2] <= 0 || b[2] <= 0) continue;
      const along = Math.min(1, Math.max(0, ((x - a[0]) * dx + (y - a[1]) * dy) / (dx * dx + dy * dy) || 0));
      // Of the lines right under the pointer, the one in front wins.
      const miss = Math.max(2, Math.hypot(a[0] + along * dx - x, a[1] + along * dy - y));
      const near = a[2] + along * (b[2] - a[2]);
      if (miss < least || (miss === least && near > nearest)) [best, least, nearest] = [row, miss, near];
    }
    if (best >= 0) return best;
    for (const row of rows.filter(isSurface)) {
      const points = triangles(row).map(project);
      for (let at = 0; at < points.length; at += 3) {
        const near = nearnessWithin(points.slice(at, at + 3), x, y);
        if (near > nearest) [best, nearest] = [row, near];
      }
    }
    return best;
  }

  function nearnessWithin(corners, x, y) {
    const weights = corners.map((_, at) => {
      const [a, b] = [corners[(at + 1) % 3], corners[(at + 2) % 3]];
      return (a[0] - x) * (b[1] - y) - (a[1] - y) * (b[0] - x);
    });
    const total = weights[0] + weights[1] + weights[2];
    const inside = weights.every((weight, at) => weight / total >= 0 && corners[at][2] > 0);
    return inside ? dot(weights, corners.map((corner) => corner[2])) / total : 0;
  }

  // The panel

  function made(tag, text) {
    return Object.assign(document.createElement(tag), { textContent: text });
  }

  function key(colour, height, text, count) {
    const line = made("div", count === undefined ? text : `${text} (${count.toLocaleString("en")})`), sample = made("i", "");
    Object.assign(sample.style, { background: colour, height: `${height}px` });
    line.prepend(sample);
    return line;
  }

  function list(id, rows, most) {
    const { classes, of } = Object.values(data.colours)[0];
    const buttons = rows.slice(0, most).map((row) => {
      const button = made("button", data.names[row]);
      button.style.borderColor = classes[of[row]].colour;
      button.onclick = () => choose(row);
      return button;
    });
    const rest = rows.length - buttons.length;
    element(id).replaceChildren(...buttons, rest ? `and ${rest.toLocaleString("en")} more: search by name` : "");
  }

  function choose(row) {
    chosen = row;
    element("hint").hidden = row >= 0;
    element("name").textContent = data.names[row] ?? "";
    const facts = data.facts.filter(([, texts]) => texts[row]);
    element("facts").replaceChildren(...facts.flatMap(([label, texts]) => [made("dt", label), made("dd", texts[row])]));
    element("search").scrollIntoView({ block: "nearest" });
    falling = data.member[row] >= 0 ? fallingWith(row) : null;
    plot.style.opacity = falling ? 0.4 : 1;
    element("chosen").replaceChildren(...(falling ? [
      key(CHOSEN, 6, "The chosen member"),
      key(FALLS, 2, "Members that fall with it", falling.rows.length - 1),
      key(SHADE, 12, "Bays that fall, wholly or in part", falling.bays.length),
    ] : []));
    paintFalling();
  }

  function matches() {
    const wanted = element("search").value.trim().toLowerCase();
    const rows = wanted ? everyRow.filter((row) => lowerNames[row].includes(wanted)) : [];
    return rows.sort((a, b) => lowerNames[a].length - lowerNames[b].length);
  }

  document.title = element("title").textContent = data.title;
  element("status").textContent = data.status;
  element("footer").textContent = data.footer;
  element("listed-title").textContent = data.listed.title;
  list("listed", data.listed.rows, MOST_LISTED);
  element("level").append(...data.levels.map((name, at) => new Option(name, at)).reverse());
  element("colour").append(...Object.keys(data.colours).map((name) => new Option(name)));
  const onlySurfaces = placed.every(isSurface);
  element("slabs").checked = onlySurfaces;
  element("slabs").parentElement.hidden = data.panel.every((bay) => bay < 0);
  element("level").onchange = () => {
    element("slabs").checked = onlySurfaces || pickedLevel() >= 0;
    lookAslant();
  };
  element("colour").onchange = element("slabs").onchange = () => draw();
  element("whole").onclick = lookAslant;
  element("plan").onclick = () => look([0, -0.001, 1]);
  element("search").oninput = () => {
    const rows = matches();
    list("found", rows, MOST_FOUND);
    if (!rows.length && element("search").value.trim()) element("found").append("No member has that in its name.");
  };
  element("search").onkeydown = (event) => {
    if (event.key === "Enter" && matches().length) choose(matches()[0]);
  };
  document.onkeydown = (event) => {
    if (event.key === "Escape") choose(-1);
  };

  await lookAslant();
  followCamera();
  let pressed;
  plot.addEventListener("pointerdown", (event) => { pressed = event; }, true);
  plot.addEventListener("click", (event) => {
    if (Math.hypot(event.clientX - pressed.clientX, event.clientY - pressed.clientY) > 4) return;
    const box = plot.getBoundingClientRect();
    choose(rowAt(event.clientX - box.left, event.clientY - box.top));
  });
  document.body.dataset.ready = "yes";
})();
