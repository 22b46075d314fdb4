const measurer = document.createElement("canvas").getContext("2d");

/** The pixels that text takes in a CSS font. */
export function textWidth(text: string, font: string): number {
  if (measurer === null) return text.length * 8;
  measurer.font = font;
  return measurer.measureText(text).width;
}

/** The fonts of the grid, as styles/grid.css sets them. */
export function gridFonts(): { cell: string; name: string; detail: string } {
  const style = getComputedStyle(document.body);
  const code = style.getPropertyValue("--vscode-editor-font-family") || "monospace";
  return { cell: `12px ${code}`, name: `600 13px ${style.fontFamily}`, detail: `11px ${style.fontFamily}` };
}
