import { CancellationError, type QuickPickItem, window } from "vscode";
import { type ListedUdf, type NamedFormula, operandsOf, type UdfCall, type UdfKind } from "../../engine/protocol";
import { chosenFile, type FileChoice, fileChoices } from "../data-files";
import type { Framelens } from "../framelens";
import { fileSubject } from "../inspector/file-subject";
import type { Subject } from "../inspector/subject";
import { section, withoutIcons } from "../quick-pick";
import {
  type CodeNow,
  chosenInput,
  fileInput,
  kernelInput,
  scriptInput,
  scriptOffer,
  type UdfTabInput,
} from "./inputs";
import { type RunPlan, reference, takesFrames, takesKeys } from "./plan";
import type { Script } from "./script";

const KINDS: (QuickPickItem & { value: UdfKind })[] = [
  { value: "scalar", label: "Scalar pandas UDF", description: "Series to Series" },
  { value: "iterator", label: "Iterator pandas UDF", description: "batches of Series to batches of Series" },
  { value: "aggregate", label: "Aggregate pandas UDF", description: "a group's Series to one value" },
  { value: "plain", label: "Plain UDF", description: "a row's values to one value" },
  { value: "applyInPandas", label: "applyInPandas", description: "a group's DataFrame to a DataFrame" },
  { value: "cogrouped", label: "Cogrouped applyInPandas", description: "two groups' DataFrames to a DataFrame" },
  { value: "mapInPandas", label: "mapInPandas", description: "batches of DataFrames to DataFrames" },
  { value: "mapInArrow", label: "mapInArrow", description: "record batches to record batches" },
];

type InputChoice = FileChoice & { input?: UdfTabInput };
type Argument = string | NamedFormula;

/** Whether the argument can be computed from these columns. */
function isAmong(argument: Argument, columns: string[]): boolean {
  const has = (name: string): boolean => columns.some((each) => reference(each).toLowerCase() === name.toLowerCase());
  if (typeof argument === "string") return has(argument) || has(argument.replace(/\..*/, ""));
  const parts = argument.value ? [argument.value] : [];
  for (const part of parts) parts.push(...operandsOf(part));
  return parts.length > 0 && parts.every((part) => part.kind !== "column" || has(reference(part.path[0] ?? "")));
}

export async function liveFrames({ frameProviders }: Framelens, { uri }: Script): Promise<Subject[]> {
  return (await Promise.all(frameProviders.map((list) => list(uri)))).flat();
}

/** Dismissing any prompt cancels the run. */
async function answered<Answer>(asking: PromiseLike<Answer | undefined>): Promise<Answer> {
  const answer = await asking;
  if (answer === undefined) throw new CancellationError();
  return answer;
}

/** Works out how to run a UDF, and asks only for what its call in the code does not say. */
export class Questions {
  private readonly title: string;

  constructor(
    private readonly framelens: Framelens,
    private readonly script: Script,
    private readonly udf: ListedUdf,
    /** Opens the inputs, and gives their columns. */
    private readonly columnsOf: (inputs: Subject[]) => Promise<string[][]>,
  ) {
    this.title = `Run ${udf.name}`;
  }

  /** To change the `last` plan, the input, columns and keys are asked for even where the code has them. */
  async plan(last: RunPlan | undefined): Promise<RunPlan> {
    const askAgain = last !== undefined;
    const { udf } = this;
    const place = await this.whichCall();
    const call = udf.calls[place];
    const { kind: lastKind, returns } = last?.chosen ?? {};
    const chosen: UdfCall = lastKind ? { kind: lastKind, returns } : await this.signature();
    const kind = chosen.kind ?? udf.calledAs;
    const live = await liveFrames(this.framelens, this.script);
    const inputs: UdfTabInput[] = [];
    for (const which of kind === "cogrouped" ? ["first ", "second "] : [""]) {
      const code = { script: this.script, call, side: inputs.length, live };
      const written = askAgain ? undefined : (kernelInput(code) ?? fileInput(code));
      inputs.push(written ?? (await this.input(`The ${which}frame to run it on`, code)));
    }
    const plan = { call: { code: call?.code, place }, inputs, chosen };
    const lacks = ({ from, given: { args, keys } }: UdfTabInput): boolean =>
      from === "choice" || (!args && !takesFrames(kind)) || (!keys && takesKeys(kind));
    // Spark refuses such a call whatever the columns are.
    if (call?.isApplied || !(askAgain || inputs.some(lacks))) return plan;

    const [columns = [], otherColumns = []] = await this.columnsOf(inputs.map(({ given }) => given.subject));
    const [first, second] = inputs;
    const holds = (input: UdfTabInput | undefined, what: "args" | "keys", among: string[]): boolean =>
      input?.given[what]?.every((each) => input.from !== "choice" || isAmong(each, among)) === true;
    const [args, keys] = [first?.given.args, first?.given.keys];
    if (takesFrames(kind)) {
      if (!holds(first, "args", columns)) chosen.args = undefined;
    } else if (askAgain || !holds(first, "args", columns)) {
      const picked = await this.args(
        columns,
        args?.map((each) => (first?.from !== "choice" || isAmong(each, columns) ? each : undefined)),
      );
      // Arguments that match the code keep following edits to it.
      if (picked.length !== args?.length || picked.some((each, at) => each !== args[at])) chosen.args = picked;
    }
    if (takesKeys(kind) && (askAgain || !holds(first, "keys", columns))) chosen.keys = await this.keys(columns, keys);
    if (kind === "cogrouped" && (askAgain || !holds(second, "keys", otherColumns))) {
      chosen.otherKeys = await this.keys(otherColumns, second?.given.keys ?? keys, " of the second frame");
    }
    return plan;
  }

  private pick<Item extends QuickPickItem>(items: Item[] | Promise<Item[]>, placeHolder: string): Promise<Item> {
    return answered(window.showQuickPick(items, { title: this.title, placeHolder, ignoreFocusOut: true }));
  }

  private async whichCall(): Promise<number> {
    const { calls } = this.udf;
    if (new Set(calls.map(({ frames }) => JSON.stringify(frames))).size <= 1) return 0;
    const items = calls.map(({ code }, place) => ({ label: withoutIcons(code), place }));
    return (await this.pick(items, "Which call in the code to use")).place;
  }

  /** Asks for the UDF's kind and return type, unless its decorator gives them. */
  private async signature(): Promise<UdfCall> {
    const { certain, kind: written, returns } = this.udf;
    if (certain && (written === undefined || returns !== undefined)) return {};
    const kind = written ?? (await this.pick(KINDS, "How Spark calls the function")).value;
    const asking = window.showInputBox({
      title: this.title,
      prompt: "The return type, as DDL",
      placeHolder: takesFrames(kind) ? "city string, total double" : "double",
      ignoreFocusOut: true,
      validateInput: (text) => (text.trim() === "" ? "Enter a type." : undefined),
    });
    return { kind, returns: await answered(asking) };
  }

  private async input(placeHolder: string, code: CodeNow): Promise<UdfTabInput> {
    const [script, file, kernel] = [scriptInput(code), fileInput(code), kernelInput(code)];
    const labelOf = ({ given }: UdfTabInput): string => withoutIcons(given.subject.name);
    const written: InputChoice[] = [
      ...(script ? [{ label: labelOf(script), detail: scriptOffer(code)?.detail, input: script }] : []),
      ...(file ? [{ label: labelOf(file), description: "the file that the code reads", input: file }] : []),
    ];
    const variable = code.live.map((subject) => ({
      label: subject.name,
      description: subject.place,
      input: kernel?.given.subject === subject ? kernel : chosenInput(subject, code),
    }));
    const choices = fileChoices().then((files): InputChoice[] => [
      ...section("As in the code", written),
      ...section("Live frames", variable),
      ...files,
    ]);
    const choice = await this.pick(choices, placeHolder);
    if (choice.input) return choice.input;
    const subject = fileSubject(await answered(chosenFile(choice, this.title)));
    return subject.key === file?.given.subject.key ? file : chosenInput(subject, code);
  }

  /** `written` has the code's own arguments, where the input can give them. */
  private async args(columns: string[], written: (Argument | undefined)[] = []): Promise<Argument[]> {
    // An iterator's one parameter holds any number of columns.
    const parameters = this.udf.calledAs === "iterator" ? undefined : this.udf.parameters;
    const count = parameters && Math.max(parameters.length, written.length);
    const done = { label: "$(check) No more columns", value: undefined };
    const args: Argument[] = [];
    while (args.length !== count) {
      const [parameter, own] = [parameters?.[args.length], written[args.length]];
      const ranked = columns.toSorted((a, b) => Number(b === parameter) - Number(a === parameter));
      const items: (QuickPickItem & { value: Argument | undefined })[] = [
        ...(parameters || args.length === 0 ? [] : [done]),
        ...(own
          ? [
              {
                label: withoutIcons(typeof own === "string" ? own : own.name),
                description: "as in the code",
                value: own,
              },
            ]
          : []),
        ...ranked.flatMap((name) =>
          reference(name) === own ? [] : { label: withoutIcons(name), value: reference(name) },
        ),
      ];
      const { value } = await this.pick(items, `The column for ${parameter ?? `argument ${args.length + 1}`}`);
      if (value === undefined) break;
      args.push(value);
    }
    return args;
  }

  private async keys(columns: string[], written: string[] = [], whose = ""): Promise<string[]> {
    const items = columns.map((name) => ({
      label: withoutIcons(name),
      name,
      picked: written.includes(reference(name)),
    }));
    const options = { title: this.title, placeHolder: `The columns${whose} to group by`, ignoreFocusOut: true };
    const picked = await answered(window.showQuickPick(items, { ...options, canPickMany: true }));
    return picked.map(({ name }) => reference(name));
  }
}
