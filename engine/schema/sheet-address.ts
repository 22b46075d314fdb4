/** A spreadsheet's column letters. Columns count from 0. */

export function columnLetters(column: number): string {
  return (column < 26 ? "" : columnLetters(Math.floor(column / 26) - 1)) + String.fromCharCode(65 + (column % 26));
}

/** The column of an address such as `AB12`, or -1 if it does not start with a letter. */
export function columnIndex(address: string): number {
  let column = 0;
  for (let at = 0; at < address.length && address.charCodeAt(at) >= 65; at++)
    column = column * 26 + (address.charCodeAt(at) & 31);
  return column - 1;
}
