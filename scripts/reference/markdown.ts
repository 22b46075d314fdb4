const GENERATED = "<!-- Written by `npm run docs`. Change the code, not this page. -->";

export function table(header: string[], rows: string[][]): string {
  const line = (cells: string[]): string => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [line(header), `|${header.map(() => "---|").join("")}`, ...rows.map(line)].join("\n");
}

export function page(...blocks: string[]): string {
  return `${[GENERATED, ...blocks].join("\n\n")}\n`;
}
