const { spawn } = require("node:child_process");
const { randomUUID } = require("node:crypto");
const { EventEmitter, on } = require("node:events");
const { dirname, join } = require("node:path");
const { createInterface } = require("node:readline");
const vscode = require("vscode");

const { NotebookCellOutput, NotebookCellOutputItem } = vscode;

class Kernel {
  language = "python";
  status = "starting";
  #changed = new vscode.EventEmitter();
  onDidChangeStatus = this.#changed.event;
  #messages = new EventEmitter();
  #bridge;

  constructor(folder) {
    const python = vscode.workspace.getConfiguration("framelens").get("python.path");
    this.#bridge = spawn(python, [join(__dirname, "kernel.py")], { cwd: folder, stdio: ["pipe", "pipe", "ignore"] });
    createInterface({ input: this.#bridge.stdout }).on("line", (line) => {
      const message = JSON.parse(line);
      if (message.type === "status") this.#setStatus(message.content.execution_state);
      this.#messages.emit(message.id ?? "", message);
    });
  }

  /** As Jupyter's does, it yields an error and then throws it, and to cancel it interrupts the kernel. */
  async *executeCode(code, token, history = false) {
    const id = randomUUID();
    const messages = on(this.#messages, id);
    const cancelling = token?.onCancellationRequested(() => this.#bridge.stdin.write('{"interrupt": true}\n'));
    this.#bridge.stdin.write(`${JSON.stringify({ id, code, history })}\n`);
    let error;
    for await (const [{ type, content }] of messages) {
      if (type === "status" && content.execution_state === "idle") break;
      if (type === "stream" && content.name === "stdout")
        yield { items: [NotebookCellOutputItem.stdout(content.text)] };
      if (content.data) {
        yield { items: Object.entries(content.data).map(([mime, text]) => NotebookCellOutputItem.text(text, mime)) };
      }
      if (type !== "error") continue;
      error = Object.assign(new Error(content.evalue), { name: content.ename });
      yield { items: [NotebookCellOutputItem.error(error)] };
    }
    cancelling?.dispose();
    if (error) throw error;
  }

  stop() {
    this.#setStatus("dead");
    this.#bridge.stdin.end();
  }

  #setStatus(status) {
    if (this.status === "dead") return;
    this.status = status;
    this.#changed.fire(status);
  }
}

exports.activate = (context) => {
  const kernels = new Map();
  const stop = ({ uri }) => {
    kernels.get(`${uri}`)?.stop();
    kernels.delete(`${uri}`);
  };
  const run = async (cells, { uri }, controller) => {
    if (!kernels.has(`${uri}`)) kernels.set(`${uri}`, new Kernel(dirname(uri.fsPath)));
    for (const cell of cells) {
      const execution = controller.createNotebookCellExecution(cell);
      execution.start();
      await execution.clearOutput();
      try {
        for await (const { items } of kernels.get(`${uri}`).executeCode(cell.document.getText(), undefined, true)) {
          await execution.appendOutput(new NotebookCellOutput(items));
        }
        execution.end(true);
      } catch {
        execution.end(false);
      }
    }
  };
  const controller = vscode.notebooks.createNotebookController("ipykernel", "jupyter-notebook", "ipykernel", run);
  const prefer = (notebook) => controller.updateNotebookAffinity(notebook, vscode.NotebookControllerAffinity.Preferred);
  vscode.workspace.notebookDocuments.forEach(prefer);

  /** Does what the variables panel does with a viewer that an extension contributes. */
  const showVariable = async () => {
    const fileName = vscode.window.activeNotebookEditor.notebook.uri;
    const name = await vscode.window.showInputBox({ placeHolder: "The variable" });
    const viewers = vscode.extensions.all.flatMap(
      ({ packageJSON }) => packageJSON.contributes?.jupyterVariableViewers ?? [],
    );
    const { command } = viewers.find(({ dataTypes }) => dataTypes.includes("DataFrame"));
    await vscode.commands.executeCommand(command, { name, type: "DataFrame", fileName });
  };
  const runCells = (rangeOf) => {
    const { uri, cellCount } = vscode.window.activeNotebookEditor.notebook;
    void vscode.commands.executeCommand("notebook.cell.execute", { ranges: [rangeOf(cellCount)], document: uri });
  };
  context.subscriptions.push(
    controller,
    vscode.workspace.onDidOpenNotebookDocument(prefer),
    vscode.workspace.onDidCloseNotebookDocument(stop),
    vscode.commands.registerCommand("standIn.showVariable", showVariable),
    vscode.commands.registerCommand("standIn.runFirst", () => runCells((count) => ({ start: 0, end: count - 1 }))),
    vscode.commands.registerCommand("standIn.runLast", () => runCells((count) => ({ start: count - 1, end: count }))),
    vscode.commands.registerCommand("standIn.restart", () => vscode.workspace.notebookDocuments.forEach(stop)),
  );
  return { kernels: { getKernel: async (uri) => kernels.get(`${uri}`) } };
};
