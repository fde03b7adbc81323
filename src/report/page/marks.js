// Short ways to write Vega's marks, scales and axes.
/* exported mark, scaled, axis, extent, fittingScale, ticksFor */

/**
 * A mark for each row of a data set, or else a single one. A channel that is not an object is a constant.
 * @param {string} type
 * @param {string | undefined} data
 * @param {Spec} channels
 * @returns {Spec}
 */
function mark(type, data, channels) {
  /** @type {Spec} */
  const update = {};
  for (const [name, value] of Object.entries(channels)) {
    update[name] = typeof value === "object" && !Array.isArray(value) ? value : { value };
  }
  return { type, from: data && { data }, encode: { update }, interactive: "tooltip" in channels, aria: false };
}

/**
 * @param {string} scale
 * @param {string} field
 */
function scaled(scale, field) {
  return { scale, field };
}

/**
 * @param {"x" | "y"} scale
 * @param {string | undefined} title
 * @param {Spec} [extra]
 * @returns {Spec}
 */
function axis(scale, title, extra) {
  const common = { scale, title, tickCount: 5, labelOverlap: true };
  return scale === "x"
    ? { ...common, orient: "bottom", labelFlush: true, ...extra }
    : { ...common, orient: "left", grid: true, domain: false, ticks: false, ...extra };
}

/**
 * The least and the greatest value, moved apart if they are equal.
 * @param {Maybe[]} values
 */
function extent(values) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (value !== null) [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  if (low > high) return [0, 1];
  const room = low === high ? Math.abs(low) / 10 || 1 : 0;
  return [low - room, high + room];
}

/**
 * Values that span a factor of 20 or more get a logarithmic scale.
 * @param {string} name
 * @param {Maybe[]} values
 * @returns {Spec}
 */
function fittingScale(name, values) {
  const [low, high] = extent(values);
  const type = low > 0 && high >= 20 * low ? "log" : "linear";
  const range = name === "x" ? "width" : "height";
  return { name, type, domain: [low, high], range, padding: 12, ...(type === "linear" && { zero: false }) };
}

/**
 * Ticks at the powers of ten of a logarithmic scale, and between them if it is short.
 * @param {Spec} scale
 * @returns {Spec}
 */
function ticksFor(scale) {
  if (scale.type !== "log") return {};
  const [low, high] = scale.domain.map(Math.log10);
  const steps = high - low < 3 ? [1, 3] : [1];
  const values = [];
  for (let power = Math.floor(low); power <= high; power += Math.ceil((high - low) / 7)) {
    values.push(...steps.map((step) => Number(`${step}e${power}`)));
  }
  return { values, encode: { labels: { update: { text: { signal: "format(datum.value, '~g')" } } } } };
}
