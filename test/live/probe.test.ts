import { setImmediate } from "node:timers/promises";
import { expect, test } from "vitest";
import { openVariable } from "../../engine/live/open";
import { Probe } from "../../engine/live/probe/probe";

/** A Python that gives whatever `reply` does, and the messages that it was sent. */
function python(reply) {
  const messages = [];
  const call = async (text: string) => {
    messages.push(JSON.parse(text));
    return JSON.stringify(await reply(messages.at(-1)));
  };
  return { messages, channel: { python: {}, shared: false, lease: 60, call, close: async () => {} } };
}

test("a cancellation does not overtake the call that starts its job", async () => {
  let started = (_reply: object) => {};
  const { messages, channel } = python(
    () =>
      new Promise((resolve) => {
        started = resolve;
      }),
  );
  const stop = new AbortController();
  const asking = new Probe(channel).ask("list the frames", "find", {}, { signal: stop.signal });
  stop.abort();
  await expect(asking).rejects.toMatchObject({ name: "AbortError" });
  await setImmediate();
  expect(messages).toHaveLength(1);
  started({ progress: 0 });
  await expect.poll(() => messages[1]).toEqual({ job: messages[0].job, cancel: true });
});

test("a derived frame that cannot be opened is released", async () => {
  const description = {
    library: "pandas",
    layout: { origin: "pandas", rows: 0, columns: [], levels: [], examined: true },
    session: { packages: {}, zone: null, unread: null, spark: null },
  };
  const { messages, channel } = python(({ params }) =>
    params.frame?.derived ? { failure: "it is no frame", code: null } : { result: description },
  );
  const frame = await openVariable(channel, "df");
  await expect(frame.derive("result = 1")).rejects.toThrow("it is no frame");
  const { key } = messages.find(({ request }) => request === "derive").params;
  expect(messages.at(-1)).toMatchObject({ request: "release", params: { key } });
  await frame.close();
});
