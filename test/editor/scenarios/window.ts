import type { Page } from "playwright-core";
import type { Editor } from "../harness";

/** The one VS Code window that all scenarios share, since starting it takes longer than most of them. */
export interface SharedWindow {
  editor: Editor;
  page: Page;
}
