// A node's series, with its fills and their band.
/* exported seriesSection */

/**
 * @param {string[]} labels
 * @param {NodeSeries} node
 * @param {number} width
 * @returns {Spec}
 */
function seriesPlot(labels, node, width) {
  const points = labels.map((label, x) => {
    const [y, margin] = [node.inferred[x] || 0, node.margins[x] || 0];
    const isFilled = node.known[x] === null;
    const text = `${label}: ${formatNumber(y)}${isFilled ? ` ± ${formatNumber(margin)}` : ""}`;
    return { x, y, low: y - margin, high: y + margin, isKnown: !isFilled, series: isFilled ? 1 : 0, text };
  });
  const filled = points.filter((point) => !point.isKnown);
  const truth = filled.map(({ x }) => ({ x, y: node.truth[x], series: 2 })).filter((point) => point.y !== null);
  const heights = [...points.flatMap((point) => [point.low, point.high]), ...truth.map((point) => point.y)];
  const place = { x: scaled("x", "x"), y: scaled("y", "y") };
  const dots = { ...place, fill: scaled("colour", "series"), shape: scaled("shape", "series") };
  const labelText = { labels: { update: { text: { signal: "labels[datum.value]" } } } };
  const grid = panelGrid([""], { width, least: 200, most: 1400, left: 65 }, () => ({
    height: 260,
    data: Object.entries({ points, filled, truth }).map(([name, values]) => ({ name, values })),
    scales: [
      { name: "x", domain: extent([0, labels.length - 1]), range: "width", zero: false },
      { name: "y", domain: extent(heights), range: "height", zero: false, padding: 6 },
    ],
    axes: [axis("x", undefined, { encode: labelText, tickMinStep: 1 }), axis("y", "value")],
    marks: [
      mark("area", "points", {
        x: place.x,
        y: scaled("y", "low"),
        y2: scaled("y", "high"),
        fill: colours.series[1],
        fillOpacity: 0.2,
      }),
      mark("line", "points", { ...place, stroke: colours.series[1], strokeWidth: 1 }),
      mark("line", "points", { ...place, stroke: colours.series[0], strokeWidth: 1.6, defined: { field: "isKnown" } }),
      mark("symbol", "truth", { ...dots, size: 16 }),
      mark("symbol", "filled", { ...dots, size: 12, tooltip: { field: "text" } }),
    ],
  }));
  const legend = seriesLegend(["known", "filled", "true"], [...points, ...truth], width);
  return { ...grid, ...legend, signals: [...legend.signals, { name: "labels", value: labels }] };
}

/** @param {SeriesData} series */
function seriesSection({ labels, nodes }) {
  const caption = "The band holds each filled value's 95% interval. These are the rows around the table's first gaps.";
  const names = nodes.map((node) => node.name);
  const plots = chooser("Node", names, (index) => [
    figure("series", names[index], caption, (width) => seriesPlot(labels, nodes[index], width)),
  ]);
  return section("Filled series", plots);
}
