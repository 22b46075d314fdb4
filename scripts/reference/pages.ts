import { findingsPage } from "./findings";
import { typesPage } from "./types";

/** The generated pages, by their paths in the project. */
export const PAGES = { "docs/findings.md": findingsPage, "docs/types.md": typesPage };
