import { browserPath, codeServer } from "./vscode.mjs";

codeServer();
browserPath();
