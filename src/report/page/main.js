// Builds the page from the data that the program wrote into it.

/** @param {NamedText[]} provenance */
function provenanceSection(provenance) {
  const entries = provenance.filter(([, text]) => text).flatMap(([name, text]) => [
    element("dt", "", name),
    element("dd", "", text.includes("\n") ? element("pre", "", text) : text),
  ]);
  return section("Provenance", element("div", "card", element("dl", "provenance", ...entries)));
}

/** @param {PageData} page */
function showPage(page) {
  document.title = `${page.title} · FiGLearn`;
  const header = element(
    "header",
    "",
    element("p", "kind", `FiGLearn ${page.kind}`),
    element("h1", "", page.title),
    factList(page.facts),
    ...page.notices.map((notice) => element("p", "notice", notice))
  );
  document.getElementsByTagName("main")[0].append(
    header,
    ...(page.sweep ? sweepSections(page.sweep) : []),
    ...(page.model ? modelSections(page.model, page.filling) : []),
    ...(page.comparison ? comparisonSections(page.comparison) : []),
    provenanceSection(page.provenance)
  );
}

showPage(JSON.parse(/** @type {HTMLScriptElement} */ (document.getElementById("data")).text));
