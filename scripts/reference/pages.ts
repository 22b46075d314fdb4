import { diagnosticsPage } from "./diagnostics";
import { findingsPage } from "./findings";
import { typesPage } from "./types";

/** The generated pages, by their paths in the project. */
export const PAGES = {
  "docs/diagnostics.md": diagnosticsPage,
  "docs/findings.md": findingsPage,
  "docs/types.md": typesPage,
};
