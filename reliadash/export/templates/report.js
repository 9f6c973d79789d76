// On screen, Streamlit's theme keeps an axis's title clear of its labels.
const roomy = { automargin: true, title: { standoff: 14 } };
// A page is read from nearer than a shared screen, so its charts are smaller.
const forPaper = (key, value) => {
  if (key === "size" && value === 14) return 11;
  return key === "height" && value > 260 ? Math.max(260, 0.7 * value) : value;
};

for (const holder of document.querySelectorAll("figure")) {
  const figure = (reviver) => {
    const { data, layout } = JSON.parse(holder.querySelector("script").textContent, reviver);
    return { data, layout: { ...layout, template: { layout: { xaxis: roomy, yaxis: roomy } } } };
  };
  const caption = holder.querySelector("figcaption").textContent;
  const draw = () => {
    const { data, layout } = figure(forPaper);
    Plotly.react(holder.querySelector(".chart"), data, layout, { displayModeBar: false, responsive: true });
  };
  // A folded chart has no width to be drawn in.
  const fold = holder.closest("details:not([open])");
  if (fold) fold.addEventListener("toggle", draw, { once: true });
  else draw();
  for (const button of holder.querySelectorAll("button")) {
    // Drawn at half of a 1920 x 1080 slide and scaled up, which doubles the type.
    const filename = caption.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-").slice(0, 80);
    button.onclick = () => Plotly.downloadImage(figure(), { format: button.value, width: 960, height: 540, scale: 2, filename });
  }
}

// In the app's preview the page has no address of its own, so a link to a section would load the app instead.
for (const link of document.querySelectorAll("nav a")) {
  link.onclick = (click) => {
    click.preventDefault();
    document.querySelector(link.getAttribute("href")).scrollIntoView();
  };
}
