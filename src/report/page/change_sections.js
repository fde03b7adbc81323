// When a model's graph changed, and the graph before and after.
/* exported changeSection */

const changeColours = { appeared: colours.series[2], vanished: colours.series[1] };

/** @param {ChangeData} change */
function changeTitle({ row, appeared, vanished }) {
  return `Row ${formatCount(row)}: ${appeared} appeared, ${vanished} vanished`;
}

/**
 * A stem for each change, with time running to the right.
 * @param {TimelineData} timeline
 * @param {number} width
 * @returns {Spec}
 */
function timelinePlot({ rows, changes, newest_first: reverse }, width) {
  const values = changes.map((change) => ({
    ...change,
    lost: -change.vanished,
    tooltip: `${changeTitle(change)}\nbetween rows ${formatCount(change.lowest)} and ${formatCount(change.highest)}`,
  }));
  const most = values.reduce((top, change) => Math.max(top, change.appeared, change.vanished), 1) + 1;
  const [height, level, tooltip] = [150, { scale: "y", value: 0 }, { field: "tooltip" }];
  const foot = { x: scaled("x", "row"), y: level, strokeWidth: 3, tooltip };
  /** @type {(field: string, stroke: string) => Spec} */
  const stem = (field, stroke) => mark("rule", "changes", { ...foot, y2: scaled("y", field), stroke });
  const band = { x: scaled("x", "lowest"), x2: scaled("x", "highest"), y: 0, y2: height, fill: colours.line, tooltip };
  const counts = { tickMinStep: 1, encode: { labels: { update: { text: { signal: "abs(datum.value)" } } } } };
  return panelGrid([""], { width, least: 200, most: 1100, left: 50 }, (_, panelWidth) => ({
    height,
    data: [{ name: "changes", values }],
    scales: [
      { name: "x", domain: [1, rows], range: "width", zero: false, reverse },
      { name: "y", domain: [-most, most], range: "height" },
    ],
    axes: [axis("x", "row"), axis("y", "vanished | appeared", counts)],
    marks: [
      mark("rect", "changes", band),
      mark("rule", undefined, { x: 0, x2: panelWidth, y: level, stroke: colours.grey }),
      stem("appeared", changeColours.appeared),
      stem("lost", changeColours.vanished),
    ],
  }));
}

/**
 * @param {string[]} names
 * @param {Places} places
 * @param {ChangedGraph} graph
 * @param {number} width
 * @returns {Spec}
 */
function beforeAndAfterPlot(names, places, graph, width) {
  const { x, y } = places;
  const nodes = names.map((name, k) => ({ name, x: x[k], y: y[k], tooltip: name }));
  const touched = new Set([...graph.appeared, ...graph.vanished].flat());
  /** @type {(edges: number[][]) => Spec[]} */
  const lines = (edges) =>
    edges.map(([a, b]) => ({ x: x[a], y: y[a], x2: x[b], y2: y[b], tooltip: `${names[a]} – ${names[b]}` }));
  const ends = { ...nodeChannels, x2: scaled("x", "x2"), y2: scaled("y", "y2") };
  const label = { ...nodeChannels, text: { field: "name" }, dy: { field: "dy" }, ...nameStyle };
  return panelGrid(["Before", "After"], { width, least: 330, gap: 20 }, (index, panelWidth) => {
    const { height, scales, areaPerNode, inPixels } = mapFrame(places, panelWidth, 440);
    const size = Math.max(6, Math.min(50, areaPerNode / 12));
    const kind = index === 0 ? "vanished" : "appeared";
    return {
      height,
      scales,
      data: [
        { name: "stayed", values: lines(graph.stayed) },
        { name: "changed", values: lines(graph[kind]) },
        { name: "nodes", values: nodes },
        { name: "named", values: withRoomForNames(nodes.filter((node, k) => touched.has(k)), inPixels) },
      ],
      marks: [
        mark("rect", undefined, { width: panelWidth, height, stroke: colours.line, cornerRadius: 4 }),
        mark("rule", "stayed", { ...ends, stroke: colours.grey, opacity: 0.5 }),
        mark("rule", "changed", { ...ends, stroke: changeColours[kind], strokeWidth: 3 }),
        mark("symbol", "nodes", { ...nodeChannels, size, fill: colours.ink }),
        mark("text", "named", { ...label, stroke: "white", strokeWidth: 3, strokeJoin: "round", opacity: 0.8 }),
        mark("text", "named", { ...label, fill: colours.ink }),
      ],
    };
  });
}

/**
 * @param {TimelineData} timeline
 * @param {string[]} names
 * @param {Promise<Places>} places
 */
function changeSection(timeline, names, places) {
  const { changes, graphs } = timeline;
  const notices = timeline.warnings.map((warning) => element("p", "notice", warning));
  if (changes.length === 0) {
    const note = `No change of graph was found in ${formatCount(timeline.rows)} rows.`;
    return section("Changes", ...notices, element("p", "note", note));
  }
  const stems =
    "A stem counts the edges that appeared or vanished, and a band shows how far off its row could be." +
    (graphs.length < changes.length ? ` The graphs of the first ${graphs.length} changes are drawn below.` : "");
  const sides =
    "Edges that vanished are orange, and those that appeared are green. " +
    "Both graphs are read from the rows near this change.";
  /** @param {number} k */
  const show = (k) => [
    figure("change", changeTitle(changes[k]), sides, async (width) =>
      beforeAndAfterPlot(names, await places, graphs[k], width)
    ),
  ];
  return section(
    "Changes",
    ...notices,
    figure("timeline", "When the graph changed", stems, (width) => timelinePlot(timeline, width)),
    chooser("Show", changes.slice(0, graphs.length).map(changeTitle), show),
    tableCard(timeline.table, element("h3", "", "The edges that changed"))
  );
}
