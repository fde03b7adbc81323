// Plots of a graph, and of signals on its nodes.
/* exported graphPlot, signalPlot, agreementPlot */

/**
 * A panel that shows the nodes undistorted, with the scales x and y.
 * @param {Places} places
 * @param {number} width
 * @param {number} tallest
 */
function mapFrame(places, width, tallest) {
  const [[left, right], [bottom, top]] = [extent(places.x), extent(places.y)];
  const [across, up] = [(right - left) * places.aspect, top - bottom];
  const margin = 14;
  const unit = Math.min((width - 2 * margin) / across, (tallest - 2 * margin) / up);
  const height = Math.max(90, Math.ceil(unit * up + 2 * margin));
  /** @type {(low: number, high: number, span: number) => number[]} */
  const around = (low, high, span) => [(low + high - span) / 2, (low + high + span) / 2];
  const scales = [
    { name: "x", domain: around(left, right, width / unit / places.aspect), range: "width", zero: false },
    { name: "y", domain: around(bottom, top, height / unit), range: "height", zero: false },
  ];
  const areaPerNode = ((unit * across + margin) * (unit * up + margin)) / places.x.length;
  /** @type {(node: {x: number, y: number}) => number[]} */
  const inPixels = ({ x, y }) => [x * unit * places.aspect, -y * unit];
  return { height, scales, areaPerNode, inPixels };
}

const negativeColour = "#c0392b";
const positiveColour = colours.series[0];

/**
 * @param {GraphData} graph
 * @param {number} index
 * @param {string} measure
 */
function edgeTooltip(graph, index, measure = "strength") {
  const [a, b] = graph.edges[index].slice(0, 2).map((node) => graph.names[node]);
  if (!graph.details) return `${a} – ${b}`;
  const [strength, lag, direction] = graph.details[index];
  const link = { none: "–", forward: "→", backward: "←", both: "↔" }[direction];
  return `${a} ${link} ${b}\n${measure} ${strength}${lag > 0 ? `, lag ${lag}` : ""}`;
}

/**
 * The data set `edges` and its mark, wider and darker for a stronger edge, and a legend of the widths.
 * @param {GraphData} graph
 * @param {Places} places
 * @param {string} measure What the edges' sizes are.
 * @param {number} zoom
 */
function edgeLayer(graph, { x, y }, measure = "strength", zoom = 1) {
  const strongest = graph.edges.length > 0 ? graph.edges[0][2] || 1 : 1;
  const widest = zoom * Math.max(1.2, Math.min(6, 100 / Math.sqrt(graph.edges.length)));
  const darkest = Math.max(0.4, Math.min(0.95, 35 / Math.sqrt(graph.edges.length)));
  const colour = measure === "difference" ? positiveColour : "#39424e";
  /** @type {(size: number, isNegative: boolean) => Spec} */
  const look = (size, isNegative) => ({
    stroke: isNegative ? negativeColour : colour,
    strokeDash: isNegative ? [7, 3] : [],
    strokeWidth: widest * (0.1 + 0.9 * Math.max(0, size / strongest)),
    opacity: darkest * (0.2 + 0.8 * Math.max(0, size / strongest)),
  });
  const values = graph.edges.map(([a, b, size], k) => ({
    x: x[a],
    y: y[a],
    x2: x[b],
    y2: y[b],
    ...look(size, graph.details !== undefined && graph.details[k][0] < 0),
    tooltip: edgeTooltip(graph, k, measure),
  }));
  const ends = { x: scaled("x", "x"), y: scaled("y", "y"), x2: scaled("x", "x2"), y2: scaled("y", "y2") };
  const style = Object.fromEntries(Object.keys(look(0, false)).map((field) => [field, { field }]));
  const sizes = [1, 0.5, 0.2].map((share) => Number((share * strongest).toPrecision(2)));
  const scales = ["strokeWidth", "opacity"].map((name) => ({
    name,
    type: "ordinal",
    domain: sizes,
    range: sizes.map((size) => look(size, false)[name]),
  }));
  const symbols = { symbolType: "stroke", symbolSize: 700, symbolStrokeColor: colour, titleOrient: "left" };
  const update = { strokeWidth: scaled("strokeWidth", "value"), opacity: scaled("opacity", "value") };
  const legend = { strokeWidth: "strokeWidth", title: measure, ...symbols, encode: { symbols: { update } } };
  return {
    data: { name: "edges", values: values.reverse() },
    mark: mark("rule", "edges", { ...ends, ...style, tooltip: { field: "tooltip" } }),
    key: { scales, legends: [legend] },
  };
}

/**
 * A head two thirds of the way along each edge that acts at a lag, for each way in which it acts.
 * @param {GraphData} graph
 * @param {Places} places
 */
function arrowHeads(graph, { x, y, aspect }) {
  return (graph.details || []).flatMap(([, , direction], k) => {
    const [a, b] = graph.edges[k];
    const ways = { none: [], forward: [[a, b]], backward: [[b, a]], both: [[a, b], [b, a]] }[direction];
    return ways.map(([from, to]) => ({
      x: (x[from] + 2 * x[to]) / 3,
      y: (y[from] + 2 * y[to]) / 3,
      angle: (Math.atan2((x[to] - x[from]) * aspect, y[to] - y[from]) * 180) / Math.PI,
      tooltip: edgeTooltip(graph, k),
    }));
  });
}

const nodeChannels = { x: scaled("x", "x"), y: scaled("y", "y"), tooltip: { field: "tooltip" } };
const nameStyle = { align: "center", baseline: "middle", fontSize: 11, limit: 120 };

/**
 * Gives each node's name a place above it, or else below. Leaves out the nodes that have room for neither.
 * @param {{name: string, x: number, y: number, size?: number}[]} nodes
 * @param {(node: {x: number, y: number}) => number[]} inPixels
 */
function withRoomForNames(nodes, inPixels) {
  const taken = nodes.map(inPixels).map(([x, y]) => ({ x, y, reach: 3 }));
  return nodes.flatMap((node) => {
    const [x, y] = inPixels(node);
    const reach = Math.min(nameStyle.limit, 6 * node.name.length) / 2;
    const radius = Math.sqrt(node.size || 0) / 2;
    const dy = [-Math.max(12, radius + 7), Math.max(13, radius + 8)].find((shift) =>
      taken.every((other) => Math.abs(other.y - y - shift) > 11 || Math.abs(other.x - x) > other.reach + reach)
    );
    if (dy === undefined) return [];
    taken.push({ x, y: y + dy, reach });
    return [{ ...node, dy }];
  });
}

/**
 * @param {GraphData} graph
 * @param {Places} places
 * @param {number} width
 * @param {string} measure What the edges' sizes are.
 * @returns {Spec}
 */
function graphPlot(graph, places, width, measure) {
  const namedHubs = 12;
  const edges = edgeLayer(graph, places, measure);
  const mostEdges = graph.degrees.reduce((most, degree) => Math.max(most, degree), 1);
  /** @param {number} k */
  const fillOf = (k) => {
    if (graph.degrees[k] === 0) return colours.grey;
    return measure === "difference" ? colours.ink : colours.series[graph.communities[k]] || colours.grey;
  };
  const tallest = Math.min(700, 250 + 15 * graph.names.length);
  const grid = panelGrid([""], { width, least: 200, most: 1100, left: graph.places ? 50 : 0 }, (_, panelWidth) => {
    const { height, scales, areaPerNode, inPixels } = mapFrame(places, panelWidth, tallest);
    const size = Math.max(6, Math.min(90, areaPerNode / 12));
    // Hubs come first, so that their names find room.
    const nodes = [...graph.names.keys()]
      .sort((a, b) => graph.degrees[b] - graph.degrees[a])
      .map((k) => ({
        name: graph.names[k],
        x: places.x[k],
        y: places.y[k],
        size: size * (0.4 + 3.6 * (graph.degrees[k] / mostEdges) ** 1.5),
        fill: fillOf(k),
        tooltip: `${graph.names[k]}\n${graph.degrees[k]} edges`,
      }));
    const dot = { size: { field: "size" }, fill: { field: "fill" }, stroke: "white", strokeWidth: 0.7 };
    const head = { shape: "wedge", size: 3 * size, fill: colours.ink, opacity: 0.7 };
    const label = { ...nodeChannels, text: { field: "name" }, dy: { field: "dy" }, ...nameStyle };
    const named = withRoomForNames(areaPerNode > 2000 ? nodes : nodes.slice(0, namedHubs), inPixels);
    return {
      height,
      scales,
      data: [
        edges.data,
        { name: "heads", values: arrowHeads(graph, places) },
        { name: "nodes", values: nodes },
        { name: "named", values: named },
      ],
      axes: graph.places ? [axis("x", places.x_name, { grid: true }), axis("y", places.y_name)] : [],
      marks: [
        edges.mark,
        mark("symbol", "heads", { ...nodeChannels, ...head, angle: { field: "angle" } }),
        mark("symbol", "nodes", { ...nodeChannels, ...dot }),
        mark("text", "named", { ...label, stroke: "white", strokeWidth: 3, strokeJoin: "round", opacity: 0.8 }),
        mark("text", "named", { ...label, fill: colours.ink }),
      ],
    };
  });
  return graph.edges.length > 0 ? { ...grid, ...edges.key } : grid;
}

/**
 * Blue to orange about zero for signals of both signs, such as anomalies; viridis for others.
 * @param {Maybe[]} values
 * @returns {Spec}
 */
function signalScale(values) {
  const [low, high] = extent(values);
  const reach = Math.max(-low, high);
  return low < 0 && high > 0
    ? { name: "colour", domain: [-reach, reach], range: { scheme: "blueorange" } }
    : { name: "colour", domain: [low, high], range: { scheme: "viridis" }, zero: false };
}

/**
 * The paper's four panels: the graph, the known nodes, the inferred signal and the true one.
 * @param {GraphData} graph
 * @param {Places} places
 * @param {SignalData} signal
 * @param {number} width
 * @returns {Spec}
 */
function signalPlot(graph, places, signal, width) {
  const known = new Set(signal.known);
  const panels = [
    { title: "The learned graph", values: signal.inferred.map(() => null) },
    { title: "Known nodes", values: signal.inferred.map((value, k) => (known.has(k) ? value : null)) },
    { title: "Inferred signal", values: signal.inferred },
    ...(signal.truth ? [{ title: "True signal", values: signal.truth }] : []),
  ];
  const edges = edgeLayer(graph, places, "strength", 0.5);
  const titles = panels.map((panel) => panel.title);
  const grid = panelGrid(titles, { width, least: signal.truth ? 330 : 300, gap: 20 }, (index, panelWidth) => {
    const { height, scales, areaPerNode } = mapFrame(places, panelWidth, 380);
    const size = Math.max(6, Math.min(260, areaPerNode * (graph.places ? 0.6 : 0.2)));
    const nodes = panels[index].values.map((value, k) => ({
      x: places.x[k],
      y: places.y[k],
      value,
      outline: known.has(k) ? Math.min(1.2, Math.sqrt(size) / 8) : 0,
      tooltip: graph.names[k] + (value === null ? "" : `\n${formatNumber(value)}`),
    }));
    const blank = { size: Math.min(24, size / 4), fill: index === 0 ? colours.ink : "#cfd5dd" };
    const filled = { size, fill: scaled("colour", "value"), stroke: colours.ink, strokeWidth: { field: "outline" } };
    return {
      height,
      scales,
      data: [
        ...(index === 0 ? [edges.data] : []),
        { name: "blank", values: nodes.filter((node) => node.value === null) },
        { name: "filled", values: nodes.filter((node) => node.value !== null) },
      ],
      marks: [
        mark("rect", undefined, { width: panelWidth, height, stroke: colours.line, cornerRadius: 4 }),
        ...(index === 0 ? [edges.mark] : []),
        mark("symbol", "blank", { ...nodeChannels, ...blank }),
        mark("symbol", "filled", { ...nodeChannels, ...filled }),
      ],
    };
  });
  return {
    ...grid,
    scales: [signalScale([...signal.inferred, ...(signal.truth || [])])],
    legends: [{ fill: "colour", gradientLength: Math.min(300, width - 40), tickCount: 5 }],
  };
}

/**
 * The inferred against the true value of each hidden node.
 * @param {string[]} names
 * @param {SignalData} signal
 * @param {number} width
 * @returns {Spec}
 */
function agreementPlot(names, { known, inferred, truth }, width) {
  const isKnown = new Set(known);
  const nodes = (truth || [])
    .map((x, k) => ({ x, y: inferred[k], tooltip: names[k] }))
    .filter((node, k) => node.x !== null && node.y !== null && !isKnown.has(k));
  const scale = { domain: extent(nodes.flatMap((node) => [node.x, node.y])), zero: false, nice: 5 };
  return panelGrid([""], { width, least: 200, most: 340, left: 55 }, (_, side) => ({
    height: side,
    data: [{ name: "nodes", values: nodes }],
    scales: [
      { ...scale, name: "x", range: "width" },
      { ...scale, name: "y", range: "height" },
    ],
    axes: [axis("x", "true value", { grid: true }), axis("y", "inferred value")],
    marks: [
      mark("rule", undefined, { x: 0, y: side, x2: side, y2: 0, stroke: colours.grey, strokeDash: [5, 4] }),
      mark("symbol", "nodes", { ...nodeChannels, size: 30, fill: colours.series[0], opacity: 0.6 }),
    ],
  }));
}
