const { Uri, workspace } = require("vscode");

const SETTING = "python.standInInterpreter";

exports.activate = () => ({
  environments: {
    getActiveEnvironmentPath: () => ({ path: workspace.getConfiguration().get(SETTING) }),
    resolveEnvironment: async ({ path }) => (path ? { executable: { uri: Uri.file(path) } } : undefined),
    onDidChangeActiveEnvironmentPath: (listener) =>
      workspace.onDidChangeConfiguration((change) => change.affectsConfiguration(SETTING) && listener()),
  },
});
