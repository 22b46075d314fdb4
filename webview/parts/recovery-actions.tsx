import type { Inspector } from "../model/inspector";
import { Button } from "../toolkit";

/** Buttons for the recovery actions that the extension offers after a failure. */
export function RecoveryActions({ inspector, titles }: { inspector: Inspector; titles: readonly string[] }) {
  return (
    <>
      {titles.map((title, place) => (
        <Button key={title} look={place === 0 ? "primary" : "secondary"} onClick={() => inspector.recover(title)}>
          {title}
        </Button>
      ))}
    </>
  );
}
