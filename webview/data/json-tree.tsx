import { type Node, parseTree } from "jsonc-parser";
import { useMemo, useState } from "preact/hooks";
import { counted } from "../format";
import { usePaged } from "../parts/paged";

const OPEN_LEVELS = 3;

interface Props {
  json: string;
  node: Node;
  depth: number;
}

function membersOf(node: Node): [name: string, value: Node | undefined][] {
  const children = node.children ?? [];
  if (node.type === "array") return children.map((child, index) => [String(index), child]);
  return children.map((property) => [String(property.children?.[0]?.value), property.children?.[1]]);
}

function Members({ json, node, depth }: Props) {
  const [shown, more] = usePaged(membersOf(node), 50);
  return (
    <ul class="tree">
      {shown.map(
        ([name, value]) => value && <Member key={value.offset} json={json} node={value} depth={depth} name={name} />,
      )}
      {more && <li>{more}</li>}
    </ul>
  );
}

function Member({ json, node, depth, name }: Props & { name: string }) {
  const size = node.children?.length ?? 0;
  const [open, setOpen] = useState(depth < OPEN_LEVELS && size <= 20);
  if (size === 0) {
    // A value is shown as it is written, since reading it as a number would round it.
    return (
      <li class="leaf">
        <span class="key">{name}:</span>{" "}
        <span data-type={node.type}>{json.slice(node.offset, node.offset + node.length)}</span>
      </li>
    );
  }
  return (
    <li>
      <details open={open} onToggle={(event) => setOpen(event.currentTarget.open)}>
        <summary>
          <span class="key">{name}:</span>{" "}
          <span class="dim">{counted(size, node.type === "array" ? "item" : "field")}</span>
        </summary>
        {open && <Members json={json} node={node} depth={depth + 1} />}
      </details>
    </li>
  );
}

/** A nested cell. Its fields keep their order, and a map may repeat a key. */
export function JsonTree({ json }: { json: string }) {
  const root = useMemo(() => parseTree(json), [json]);
  return root?.children?.length ? <Members json={json} node={root} depth={1} /> : <pre class="cell-text">{json}</pre>;
}
