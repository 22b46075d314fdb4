import { randomBytes } from "node:crypto";
import { Uri, type Webview } from "vscode";

const escaped = (text: string): string => text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

/** Loads the inspector's page. It may run our script and nothing else, and can reach no host. */
export function loadPage(webview: Webview, extensionUri: Uri, title: string, place = ""): void {
  const root = Uri.joinPath(extensionUri, "dist", "webview");
  const address = (file: string): Uri => webview.asWebviewUri(Uri.joinPath(root, file));
  const nonce = randomBytes(18).toString("base64");
  const policy = [
    "default-src 'none'",
    `script-src 'nonce-${nonce}'`,
    `style-src ${webview.cspSource} 'nonce-${nonce}'`,
    `font-src ${webview.cspSource}`,
    "base-uri 'none'",
    "form-action 'none'",
  ];
  webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [root] };
  webview.html = `<!DOCTYPE html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy.join("; ")}">
    <meta property="csp-nonce" content="${nonce}">
    <title>${escaped(title)}</title>
    <link rel="stylesheet" href="${address("main.css")}">
  </head>
  <body>
    <div id="inspector" data-name="${escaped(title)}" data-place="${escaped(place)}"></div>
    <script nonce="${nonce}" src="${address("main.js")}"></script>
  </body>
</html>`;
}
