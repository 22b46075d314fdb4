const { commands, DebugAdapterExecutable, debug, window, workspace } = require("vscode");

exports.activate = (context) => {
  const pythonOf = ({ python }) => [python ?? workspace.getConfiguration("framelens").get("python.path")].flat()[0];
  context.subscriptions.push(
    debug.registerDebugAdapterDescriptorFactory("debugpy", {
      createDebugAdapterDescriptor: ({ configuration }) =>
        new DebugAdapterExecutable(pythonOf(configuration), ["-m", "debugpy.adapter"]),
    }),
    commands.registerCommand("standIn.debug", () => {
      const program = window.activeTextEditor.document.uri.fsPath;
      const launch = { type: "debugpy", request: "launch", name: "This file", console: "internalConsole", program };
      return debug.startDebugging(workspace.workspaceFolders[0], launch);
    }),
  );
};
