import { basename } from "node:path";
import { CancellationError, type QuickPickItem, window } from "vscode";
import type { ListedUdf, UdfCall, UdfCallFrame, UdfKind } from "../../engine/protocol";
import { chosenFile, type FileChoice, fileChoices } from "../data-files";
import type { Framelens } from "../framelens";
import { fileSubject } from "../inspector/file-subject";
import type { Subject } from "../inspector/subject";
import { scriptSubject } from "../live/script";
import { section, withoutIcons } from "../quick-pick";
import { fileOf, type Plan, reference, takesFrames, takesKeys } from "./plan";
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

type InputChoice = FileChoice & { subject?: Subject };

/** To dismiss any question is to give up the run. */
async function answered<Answer>(asking: PromiseLike<Answer | undefined>): Promise<Answer> {
  const answer = await asking;
  if (answer === undefined) throw new CancellationError();
  return answer;
}

/** Works out how to try a UDF, and asks only for what its call in the code does not say. */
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
  async plan(last: Plan | undefined): Promise<Plan> {
    const anew = last !== undefined;
    const { udf } = this;
    const call = await this.whichCall();
    const frames = udf.calls[call]?.frames ?? [];
    const { kind: lastKind, returns } = last?.chosen ?? {};
    const chosen: UdfCall = lastKind ? { kind: lastKind, returns } : await this.signature();
    const kind = chosen.kind ?? udf.calledAs;
    const live = (await Promise.all(this.framelens.frameProviders.map((list) => list(this.script.uri)))).flat();
    const inputs: Subject[] = [];
    let isAsWritten = !anew;
    for (const side of kind === "cogrouped" ? ["first ", "second "] : [""]) {
      const frame = frames[inputs.length];
      const held = this.script.isNotebook ? live.find(({ name }) => name === frame?.variable?.name) : undefined;
      const written = anew ? undefined : (held ?? fileOf(frame));
      isAsWritten &&= written !== undefined;
      inputs.push(written ?? (await this.input(`The ${side}frame to run it on`, frame, live)));
    }
    const lacks = ({ args, keys }: UdfCallFrame): boolean =>
      (!args && !takesFrames(kind)) || (!keys && takesKeys(kind));
    if (isAsWritten && !frames.some(lacks)) return { call, inputs, chosen };

    const [columns = [], otherColumns = []] = await this.columnsOf(inputs);
    const [first, second] = frames;
    const holds = (names: string[] | undefined, among: string[]): boolean =>
      names?.every((name) => among.includes(name)) === true;
    if (takesFrames(kind)) {
      if (!holds(first?.args, columns)) chosen.args = undefined;
    } else if (anew || !holds(first?.args, columns)) chosen.args = await this.args(columns, first?.args);
    if (takesKeys(kind) && (anew || !holds(first?.keys, columns))) chosen.keys = await this.keys(columns, first?.keys);
    if (kind === "cogrouped" && (anew || !holds(second?.keys, otherColumns))) {
      chosen.otherKeys = await this.keys(otherColumns, second?.keys ?? first?.keys, " of the second frame");
    }
    return { call, inputs, chosen };
  }

  private pick<Item extends QuickPickItem>(items: Item[] | Promise<Item[]>, placeHolder: string): Promise<Item> {
    return answered(window.showQuickPick(items, { title: this.title, placeHolder, ignoreFocusOut: true }));
  }

  private async whichCall(): Promise<number> {
    const { calls } = this.udf;
    if (new Set(calls.map(({ frames }) => JSON.stringify(frames))).size <= 1) return 0;
    const items = calls.map(({ code }, place) => ({ label: withoutIcons(code), place }));
    return (await this.pick(items, "The call to follow")).place;
  }

  /** A decorated function says these itself. */
  private async signature(): Promise<UdfCall> {
    const { certain, kind: written, returns } = this.udf;
    if (certain && (written === undefined || returns !== undefined)) return {};
    const kind = written ?? (await this.pick(KINDS, "How Spark is to call it")).value;
    const asking = window.showInputBox({
      title: this.title,
      prompt: "What it returns, as DDL",
      placeHolder: takesFrames(kind) ? "city string, total double" : "double",
      ignoreFocusOut: true,
      validateInput: (text) => (text.trim() === "" ? "Give a type." : undefined),
    });
    return { kind, returns: await answered(asking) };
  }

  private async input(placeHolder: string, frame: UdfCallFrame | undefined, live: Subject[]): Promise<Subject> {
    const file = fileOf(frame);
    const computed = frame?.variable && this.computed(frame.variable);
    const written: InputChoice[] = [
      ...(computed ? [computed] : []),
      ...(file ? [{ label: withoutIcons(file.name), description: "the file that it comes from", subject: file }] : []),
    ];
    const held = live.map((subject) => ({ label: subject.name, description: subject.place, subject }));
    const choices = fileChoices().then((files): InputChoice[] => [
      ...section("As in the code", written),
      ...section("Live frames", held),
      ...files,
    ]);
    const choice = await this.pick(choices, placeHolder);
    return choice.subject ?? fileSubject(await answered(chosenFile(choice, this.title)));
  }

  /** A variable of a script, whose value only running the script can give. */
  private computed({ name, line }: NonNullable<UdfCallFrame["variable"]>): InputChoice | undefined {
    const { uri, listing, isNotebook } = this.script;
    if (isNotebook) return undefined;
    return {
      label: name,
      detail: `Runs ${basename(uri.fsPath)} as far as line ${line}, with whatever it reads, writes or starts.`,
      subject: scriptSubject(uri, listing.text, name, line),
    };
  }

  private async args(columns: string[], written: string[] = []): Promise<string[]> {
    // An iterator's one parameter holds any number of columns.
    const parameters = this.udf.calledAs === "iterator" ? undefined : this.udf.parameters;
    const done = { label: "$(check) No more columns", name: undefined };
    const args: string[] = [];
    while (args.length !== parameters?.length) {
      const parameter = parameters?.[args.length];
      const likeliest = written[args.length] ?? parameter;
      const ranked = columns.toSorted((a, b) => Number(b === likeliest) - Number(a === likeliest));
      const items = [
        ...(parameters || args.length === 0 ? [] : [done]),
        ...ranked.map((name) => ({ label: withoutIcons(name), name })),
      ];
      const { name } = await this.pick(items, `The column for ${parameter ?? `argument ${args.length + 1}`}`);
      if (name === undefined) break;
      args.push(reference(name));
    }
    return args;
  }

  private async keys(columns: string[], written: string[] = [], whose = ""): Promise<string[]> {
    const items = columns.map((name) => ({ label: withoutIcons(name), name, picked: written.includes(name) }));
    const options = { title: this.title, placeHolder: `The columns${whose} to group by`, ignoreFocusOut: true };
    const picked = await answered(window.showQuickPick(items, { ...options, canPickMany: true }));
    return picked.map(({ name }) => reference(name));
  }
}
