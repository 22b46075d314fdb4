import { RegularTableElement } from "regular-table";

/** regular-table, told every column's width beforehand. */
export class TableElement extends RegularTableElement {
  /** The first width is that of the row numbers. */
  setWidths(widths: readonly number[]): void {
    this.restoreColumnSizes({ ...widths });
    // It scrolls by the widths that it has measured, and assumes 60 pixels for the rest, which misplaces distant
    // columns.
    this._column_sizes.indices = [...widths];
  }
}

customElements.define("framelens-table", TableElement);
