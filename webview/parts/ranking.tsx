import type { ComponentChildren } from "preact";
import { oneLine } from "../grid/cell-text";
import { usePaged } from "./paged";

export type Figure<Item> = [title: string, format: (item: Item) => string];

interface Props<Item> {
  class: string;
  /** Over the names. */
  heading: string;
  ranked: readonly Item[];
  nameOf(item: Item): string;
  figures: Figure<Item>[];
  barOf(item: Item): ComponentChildren;
  actionOf?(item: Item): ComponentChildren;
}

/** A table of named things, a page at a time, each with its figures and a bar. */
export function Ranking<Item>({ class: kind, heading, ranked, nameOf, figures, barOf, actionOf }: Props<Item>) {
  const [shown, more] = usePaged(ranked);
  return (
    <>
      <table class={`listing ${kind}`}>
        <thead>
          <tr>
            <th scope="col">{heading}</th>
            {figures.map(([title]) => (
              <th scope="col" class="figure" key={title}>
                {title}
              </th>
            ))}
            <td colSpan={actionOf ? 2 : 1} />
          </tr>
        </thead>
        <tbody>
          {shown.map((item, rank) => (
            <tr key={`${rank} ${nameOf(item)}`}>
              <th scope="row" class="cut" title={nameOf(item)}>
                {oneLine(nameOf(item))}
              </th>
              {figures.map(([title, format]) => (
                <td class="figure" key={title}>
                  {format(item)}
                </td>
              ))}
              <td class="bar-cell">{barOf(item)}</td>
              {actionOf && <td class="figure">{actionOf(item)}</td>}
            </tr>
          ))}
        </tbody>
      </table>
      {more}
    </>
  );
}
