import { parseArgs } from "node:util";
import { closeAllFrames } from "../../engine/frames/open";
import { ENVIRONMENTS } from "../setup/python.mjs";
import { fixedAwkwardCases, judgeAwkward } from "./awkward-files";
import { MOST_HEDGED } from "./compare";
import { explain, Referee } from "./referee";

const { values: options } = parseArgs({
  options: {
    seed: { type: "string", default: String(Date.now()) },
    cases: { type: "string", default: "150" },
    /** A pattern for the profiles to run, such as `4.3.*connect`. */
    only: { type: "string", default: "" },
    /** Runs the fixed cases too: those whose names match a pattern, or all for `.`. */
    fixed: { type: "string" },
    /** How many awkward files and folders to read as well. `--fixed` adds those that have one trait each. */
    awkward: { type: "string", default: "100" },
    fixes: { type: "boolean", default: false },
    keep: { type: "string" },
  },
});

// PySpark 3.5 from PyPI has no Connect server.
const PROFILES = Object.keys(ENVIRONMENTS)
  .filter((name) => name.startsWith("spark-"))
  .flatMap((name) => (name.startsWith("spark-3.5") ? [name] : [name, `${name} connect`]))
  .filter((name) => new RegExp(options.only).test(name));

async function* casesFor(referee: Referee, profile: string): AsyncGenerator<[string, object]> {
  const fixed = options.fixed ? await referee.fixedCases() : [];
  for (const name of fixed.filter((each) => new RegExp(options.fixed).test(each))) {
    yield [name, { arrow: true }];
    if (!profile.endsWith("connect")) yield [name, { arrow: false }];
  }
  for (let index = 0; index < Number(options.cases); index++) yield [`${options.seed} ${profile} ${index}`, {}];
}

async function awkwardNames(referee: Referee, profile: string): Promise<string[]> {
  if (profile.endsWith("connect")) return [];
  const fixed = options.fixed ? await fixedAwkwardCases(referee) : [];
  const seeds = Array.from(
    { length: Number(options.awkward) },
    (_, index) => `${options.seed} ${profile} file ${index}`,
  );
  return [...fixed.filter((each) => new RegExp(options.fixed).test(each)), ...seeds];
}

async function main() {
  const total = { cases: 0, disagreed: 0, hedged: 0, fixes: 0, fails: 0, fallback: 0, changed: 0 };
  for (const profile of PROFILES) {
    const referee = new Referee(profile.split(" ")[0], { connect: profile.endsWith("connect"), keep: options.keep });
    const before = { ...total };
    try {
      for await (const [name, settings] of casesFor(referee, profile)) {
        total.cases++;
        const verdict = await referee
          .judge(name, settings, options.fixes)
          .catch((error) => console.log(`${name}: ${error.stack}`));
        if (verdict?.faults.length) console.log(explain(verdict));
        if (!verdict || verdict.faults.length > 0) total.disagreed++;
        if (!verdict) continue;
        const { outcome, changed = [] } = verdict.observed;
        if (outcome !== "ok") total[outcome]++;
        total.changed += Number(changed.some((rows) => rows.length > 0));
        total.hedged += Number(verdict.hedged);
        total.fixes += verdict.fixesRun.length;
      }
      for (const name of await awkwardNames(referee, profile)) {
        const faults = await judgeAwkward(referee, name).catch((error) => [`${name}: ${error.message}`]);
        for (const fault of faults) console.log(fault);
        total.cases++;
        total.disagreed += Number(faults.length > 0);
      }
    } finally {
      await referee.stop();
    }
    console.log(`${profile}: ${total.disagreed - before.disagreed} of ${total.cases - before.cases} disagree`);
  }
  await closeAllFrames();
  console.log(`Seed ${options.seed}: ${JSON.stringify(total)}`);
  process.exitCode = total.disagreed > 0 || total.cases === 0 || total.hedged > MOST_HEDGED * total.cases ? 1 : 0;
}

void main();
