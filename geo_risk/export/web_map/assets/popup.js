// What a click shows. Users' words go in as text nodes, never as markup.

const MOST_CONTRIBUTORS = 5, MOST_FEATURES = 4, CLICK_TOLERANCE_PX = 7;
const REPEATS_THE_RISK = ["iso_risk", "risk_bands"];

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

function popupAt(map, scene, latLng) {
  const place = scene.plane.fromLatLng(latLng), blocks = [];
  if (scene.field) blocks.push(riskBlock(scene, place ? scene.field.explain(...place) : { risk: 0 }));
  const metres = map.options.crs.project(latLng);
  const beside = map.unproject(map.project(latLng).add([CLICK_TOLERANCE_PX, 0]));
  const tolerance = map.options.crs.project(beside).x - metres.x;
  const features = scene.layers
    .filter((layer) => layer.visible && layer.columns.length && !(scene.field && REPEATS_THE_RISK.includes(layer.name)))
    .reverse()
    .flatMap((layer) => layer.rowsAt(metres.x, metres.y, tolerance).slice(0, 2).map((row) => featureBlock(scene, layer, row)));
  if (features.length) features[0].open = true;
  blocks.push(...features.slice(0, MOST_FEATURES));
  if (!blocks.length) return null;
  if (place) blocks.push(element("p", "hint place", `x ${place[0].toFixed(1)}, y ${place[1].toFixed(1)} ${scene.crs}`));
  return element("div", "popup", ...blocks);
}

function riskBlock({ words, lang, field }, { risk, contributions }) {
  const block = element("div", "risk", element("p", "hint", words.risk));
  block.dataset.risk = risk;
  if (risk < field.floor) {
    block.append(element("p", "", `< ${formatNumber(field.floor, lang)} ${words.perYear}`));
    return block;
  }
  block.append(element("p", "", element("strong", "", formatNumber(risk, lang)), " " + words.perYear));
  const line = (part, ...name) => {
    const percent = (100 * part) / risk, share = percent < 0.5 ? "< 1" : percent.toFixed(0);
    const cells = [element("td", "", ...name), element("td", "number", formatNumber(part, lang))];
    return element("tr", "", ...cells, element("td", "number", share + " %"));
  };
  const main = contributions.slice(0, MOST_CONTRIBUTORS), rest = contributions.slice(MOST_CONTRIBUTORS);
  const lines = main.map((one) => line(one.risk, element("b", "", one.equipment), " " + one.scenario));
  if (rest.length) lines.push(line(rest.reduce((sum, one) => sum + one.risk, 0), words.others));
  block.append(element("table", "", ...lines));
  return block;
}

function featureBlock({ lang }, layer, row) {
  const lines = layer.columns.flatMap(({ heading, numbers, words, codes }) => {
    const value = numbers ? formatNumber(numbers[row], lang) : words[codes[row]];
    return value && value !== "—" ? [element("tr", "", element("th", "", heading), element("td", "", value))] : [];
  });
  return element("details", "", element("summary", "", layer.title), element("table", "", ...lines));
}
