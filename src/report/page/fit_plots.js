// Plots of one fit: its matrices, its weights' histogram, its filter and its loss.
/* exported matrixFigure, histogramFigure, curveFigures */

// Of the greatest positive and negative values. Zero is white.
const matrixBlue = [8, 64, 120];
const matrixRed = [165, 30, 25];

/**
 * A matrix as a picture, since a rectangle for each cell would make large graphs slow.
 * @param {MatrixData} matrix
 */
function matrixImage({ size, levels }) {
  const canvas = element("canvas", "");
  // Whole blocks of pixels stay sharp in viewers that smooth a scaled image.
  const cell = Math.ceil(900 / size);
  canvas.width = canvas.height = size * cell;
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  let next = 0;
  for (let i = 0; i < size; ++i) {
    for (let j = i; j < size; ++j) {
      const share = levels[next++] / 99;
      if (share === 0) continue;
      const dark = share < 0 ? matrixRed : matrixBlue;
      context.fillStyle = `rgb(${dark.map((channel) => 255 + Math.abs(share) * (channel - 255))})`;
      context.fillRect(j * cell, i * cell, cell, cell);
      context.fillRect(i * cell, j * cell, cell, cell);
    }
  }
  return canvas.toDataURL();
}

/**
 * The names along two sides of a matrix: all of them, or every few where they would overlap.
 * @param {string[]} names
 * @param {number} side
 */
function matrixNames(names, side) {
  const cell = side / names.length;
  const fontSize = Math.max(7, Math.min(11, cell));
  const step = Math.ceil(fontSize / cell - 0.01);
  const values = names.map((name, k) => ({ name, at: (k + 0.5) * cell })).filter((_, k) => k % step === 0);
  const look = { text: { field: "name" }, align: "right", baseline: "middle", fontSize, limit: 70, fill: colours.ink };
  const marks = [
    mark("text", "names", { ...look, x: -4, y: { field: "at" } }),
    mark("text", "names", { ...look, x: { field: "at" }, y: side + 4, angle: -90 }),
  ];
  return { data: [{ name: "names", values }], marks };
}

/**
 * @param {string} name
 * @param {string} title
 * @param {string} note
 * @param {[string, MatrixData][]} matrices
 * @param {string[]} [names] The nodes'.
 */
function matrixFigure(name, title, note, matrices, names = []) {
  const images = matrices.map(([, matrix]) => matrixImage(matrix));
  const { nodes, size } = matrices[0][1];
  const blocks = size < nodes ? `The ${formatCount(nodes)} nodes are averaged over ${size} blocks.` : "";
  const caption = `${note} Rows and columns are the nodes in order. ${blocks}`;
  const titles = matrices.map(([label]) => label);
  const left = names.length > 0 ? 10 + Math.min(70, 6.5 * Math.max(...names.map((text) => text.length))) : 0;
  const most = Math.max(420, Math.min(850, 7.2 * names.length));
  return figure(name, title, caption, (width) =>
    panelGrid(titles, { width, least: 220, most, left, gap: 20 + left }, (index, side) => {
      const square = { x: 0, y: 0, width: side, height: side };
      const { top, levels } = matrices[index][1];
      const shades = [`rgb(${matrixRed})`, "white", `rgb(${matrixBlue})`];
      const from = levels.some((level) => level < 0) ? 0 : 1;
      const named = matrixNames(names, side);
      const legend = { fill: "shade", gradientLength: Math.min(side, 140), tickCount: 2, labelFontSize: 11 };
      return {
        height: side,
        data: named.data,
        scales: [{ name: "shade", domain: [-top, 0, top].slice(from), range: shades.slice(from), interpolate: "rgb" }],
        legends: [{ ...legend, offset: 8 + left }],
        marks: [
          mark("image", undefined, { ...square, url: images[index] }),
          mark("rect", undefined, { ...square, stroke: colours.grey, strokeWidth: 0.7 }),
          ...named.marks,
        ],
      };
    })
  );
}

/**
 * @param {HistogramData} histogram
 * @param {{name: string, title: string, note: string, xTitle: string, yTitle: string}} look
 */
function histogramFigure({ low, high, edges, others }, { name, title, note, xTitle, yTitle }) {
  const step = (high - low) / edges.length;
  const names = ["edges", "other pairs"];
  const bars = [edges, others].flatMap((counts, series) =>
    counts
      .map((count, k) => ({ series, count, from: low + k * step, to: low + (k + 1) * step }))
      .filter((bar) => bar.count > 0)
  );
  const floor = 0.7;
  const y = { name: "y", type: "log", domain: [floor, Math.max(10, ...edges, ...others)], range: "height" };
  const caption = `The counts are on a logarithmic scale. ${note}`;
  return figure(name, title, caption, (width) => ({
    ...panelGrid([""], { width, least: 200, most: 1000, left: 60 }, () => ({
      height: 220,
      data: [{ name: "bars", values: bars }],
      scales: [{ name: "x", domain: [low, high], range: "width", zero: false }, y],
      axes: [axis("x", xTitle), axis("y", yTitle, ticksFor(y))],
      marks: [
        mark("rect", "bars", {
          x: { ...scaled("x", "from"), offset: 0.5 },
          x2: { ...scaled("x", "to"), offset: -0.5 },
          y: scaled("y", "count"),
          y2: { scale: "y", value: floor },
          fill: scaled("colour", "series"),
          fillOpacity: 0.75,
          tooltip: { field: "count" },
        }),
      ],
    })),
    ...(others.length > 0 ? seriesLegend(names, bars, width) : { scales: seriesScales([""]) }),
  }));
}

/**
 * @param {[string, CurveData][]} curves
 * @param {{xTitle: string, yTitle: string, hasDots: boolean}} look
 * @param {number} width
 * @returns {Spec}
 */
function curvePlot(curves, { xTitle, yTitle, hasDots }, width) {
  const points = curves.flatMap(([, curve], series) =>
    curve.x.map((x, k) => ({ series, x, y: curve.y[k] })).filter((point) => point.y !== null)
  );
  const x = { name: "x", domain: extent(points.map((point) => point.x)), range: "width", zero: false };
  const heights = points.map((point) => point.y);
  const [low, high] = extent(heights);
  // A gain that all but vanishes would squeeze the rest of a logarithmic plot into a line.
  const y = fittingScale("y", low < 1e-5 * high ? [0, low, high] : heights);
  const place = { x: scaled("x", "x"), y: scaled("y", "y") };
  const colour = scaled("colour", "series");
  const line = {
    type: "group",
    from: { facet: { name: "line", data: "points", groupby: "series" } },
    marks: [mark("line", "line", { ...place, stroke: colour, strokeWidth: hasDots ? 1.2 : 1.8, strokeJoin: "round" })],
  };
  const dots = mark("symbol", "points", { ...place, fill: colour, shape: scaled("shape", "series"), size: 22 });
  const grid = panelGrid([""], { width, least: 200, most: 1000, left: 65 }, () => ({
    height: 220,
    data: [{ name: "points", values: points }],
    scales: [x, y],
    axes: [axis("x", xTitle), axis("y", y.type === "log" ? `${yTitle}, logarithmic` : yTitle, ticksFor(y))],
    marks: hasDots || points.length === 1 ? [line, dots] : [line],
  }));
  const names = curves.map(([name]) => name);
  return { ...grid, ...(curves.length > 1 ? seriesLegend(names, points, width) : { scales: seriesScales([""]) }) };
}

/**
 * The filters and the loss side by side, leaving out what the method does not have.
 * @param {[string, CurveData][]} filters
 * @param {CurveData} loss
 * @param {string} dot What each dot of a filter stands for.
 */
function curveFigures(filters, loss, dot = "an eigenvalue") {
  const pair = element("div", "pair");
  if (filters.some(([, curve]) => curve.x.length > 0)) {
    const look = { xTitle: "eigenvalue λ", yTitle: "gain h(λ)", hasDots: true };
    const caption = `Each dot is ${dot} of the Laplacian that the filter acts on.`;
    pair.append(figure("filter", "The filter over the spectrum", caption, (width) => curvePlot(filters, look, width)));
  }
  if (loss.x.length > 0) {
    const look = { xTitle: "iteration", yTitle: "loss", hasDots: false };
    const caption = "The method's own objective. A curve that still falls at its end asks for more iterations.";
    pair.append(figure("loss", "The loss", caption, (width) => curvePlot([["loss", loss]], look, width)));
  }
  return pair;
}
