// Plotly is large, so it is fetched when a chart first needs it.

import { element } from "./dom.js";

let plotly;

// For a page that has brought its own. `source` is a promise of the script's text.
export function supplyPlotly(source) {
  plotly = source.then((text) => {
    document.head.append(element("script", "", text));
    return window.Plotly;
  });
}

export function loadPlotly() {
  plotly ??= new Promise((resolve, reject) => {
    const script = element("script");
    script.src = new URL("plotly.min.js", import.meta.url);
    script.onload = () => resolve(window.Plotly);
    script.onerror = () => {
      plotly = null;
      reject(new Error("The charts could not be loaded."));
    };
    document.head.append(script);
  });
  return plotly;
}
