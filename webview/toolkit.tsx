/**
 * The only module that uses the webview toolkit. The toolkit is archived, and only these components would need
 * replacing.
 */

import { vsCodeButton } from "@vscode/webview-ui-toolkit/dist/button/index.js";
import { vsCodeCheckbox } from "@vscode/webview-ui-toolkit/dist/checkbox/index.js";
import { vsCodeDropdown } from "@vscode/webview-ui-toolkit/dist/dropdown/index.js";
import { vsCodeOption } from "@vscode/webview-ui-toolkit/dist/option/index.js";
import { vsCodePanels, vsCodePanelTab, vsCodePanelView } from "@vscode/webview-ui-toolkit/dist/panels/index.js";
import { vsCodeTextField } from "@vscode/webview-ui-toolkit/dist/text-field/index.js";
import { provideVSCodeDesignSystem } from "@vscode/webview-ui-toolkit/dist/vscode-design-system.js";
import { type ComponentChildren, h } from "preact";
import { useEffect, useLayoutEffect, useRef } from "preact/hooks";
import { Icon } from "./parts/icon";

provideVSCodeDesignSystem().register(
  vsCodeButton(),
  vsCodeCheckbox(),
  vsCodeDropdown(),
  vsCodeOption(),
  vsCodePanels(),
  vsCodePanelTab(),
  vsCodePanelView(),
  vsCodeTextField(),
);

type Control = HTMLElement & {
  value: string;
  checked: boolean;
  selectedIndex: number;
  activeid: string;
  select(): void;
};

const controlOf = (event: Event): Control => event.currentTarget as Control;

interface ButtonProps {
  onClick(): unknown;
  children?: ComponentChildren;
  icon?: string;
  /** The name of a button that shows only an icon, or a hint for one with text. */
  title?: string;
  look?: "primary" | "secondary" | "quiet";
  /** For a button that opens something: whether that is open. */
  expanded?: boolean;
  /** For a button that switches something: whether that is on. */
  pressed?: boolean;
  /** In a narrow view, only its icon is seen. */
  shrinks?: boolean;
  disabled?: boolean;
}

export function Button({
  onClick,
  children,
  icon,
  title,
  look = "quiet",
  expanded,
  pressed,
  shrinks,
  disabled,
}: ButtonProps) {
  const props = {
    // The toolkit names every button of the icon look "Icon Button", whatever its text.
    appearance: children === undefined ? "icon" : look === "primary" ? look : "secondary",
    class: children === undefined ? look : `${look} worded`,
    title,
    disabled: disabled === true,
    "aria-label": children === undefined ? title : undefined,
    ariaExpanded: expanded === undefined ? null : String(expanded),
    ariaPressed: pressed === undefined ? null : String(pressed),
    onClick: () => disabled || onClick(),
  };
  return h(
    "vscode-button",
    props,
    <span class="button-content">
      {icon && <Icon name={icon} />}
      {shrinks ? <span class="wide-only">{children}</span> : children}
    </span>,
  );
}

interface CheckboxProps {
  checked: boolean;
  onChange(checked: boolean): unknown;
  children: ComponentChildren;
}

export function Checkbox({ checked, onChange, children }: CheckboxProps) {
  // It also reports a change that we made ourselves.
  const change = (event: Event): unknown => controlOf(event).checked !== checked && onChange(!checked);
  return h("vscode-checkbox", { checked, onChange: change }, children);
}

interface DropdownProps<Value> {
  label: string;
  options: readonly (readonly [value: Value, text: string])[];
  value: Value;
  onChange(value: Value): unknown;
}

export function Dropdown<Value>({ label, options, value, onChange }: DropdownProps<Value>) {
  const ref = useRef<Control>(null);
  const index = options.findIndex(([each]) => each === value);
  useEffect(() => {
    if (ref.current && ref.current.selectedIndex !== index) ref.current.selectedIndex = index;
  });
  const change = (event: Event): void => {
    const chosen = options[controlOf(event).selectedIndex];
    if (chosen !== undefined && chosen[0] !== value) onChange(chosen[0]);
  };
  return h(
    "vscode-dropdown",
    { ref, "aria-label": label, onChange: change },
    options.map(([, text], place) => h("vscode-option", { key: text, defaultSelected: place === index }, text)),
  );
}

interface TextFieldProps {
  label: string;
  value: string;
  placeholder?: string;
  icon?: string;
  code?: boolean;
  /** Takes focus whenever this changes to a truthy value. */
  focusOn?: unknown;
  onInput?(text: string): unknown;
  onEnter?(text: string): unknown;
  /** Enter, or leaving the field, with a text other than `value`. */
  onCommit?(text: string): unknown;
}

export function TextField({
  label,
  value,
  placeholder,
  icon,
  code,
  focusOn,
  onInput,
  onEnter,
  onCommit,
}: TextFieldProps) {
  const ref = useRef<Control>(null);
  // Set only as it changes, so that drawing the page does not undo what is being typed.
  useLayoutEffect(() => {
    if (ref.current && ref.current.value !== value) ref.current.value = value;
  }, [value]);
  useLayoutEffect(() => {
    // The toolkit names it "Text field" as it is connected, so this cannot be a prop.
    ref.current?.setAttribute("aria-label", label);
  }, [label]);
  useLayoutEffect(() => {
    if (!focusOn) return;
    ref.current?.focus();
    ref.current?.select();
  }, [focusOn]);
  const props = {
    ref,
    placeholder,
    spellcheck: false,
    class: code ? "code" : undefined,
    onInput: (event: Event) => onInput?.(controlOf(event).value),
    onChange: (event: Event) => controlOf(event).value !== value && onCommit?.(controlOf(event).value),
    onKeyDown: (event: KeyboardEvent) => {
      if (event.key !== "Enter" || event.isComposing || onEnter === undefined) return;
      // The focus may move, and the key must not press whatever gets it.
      event.preventDefault();
      onEnter(controlOf(event).value);
    },
  };
  return h(
    "vscode-text-field",
    props,
    icon && <span slot="start" class={`codicon codicon-${icon}`} aria-hidden="true" />,
  );
}

interface TabsProps<Name extends string> {
  label: string;
  tabs: readonly { name: Name; title: ComponentChildren; content: ComponentChildren }[];
  active: Name;
  onChange(name: Name): unknown;
}

export function Tabs<Name extends string>({ label, tabs, active, onChange }: TabsProps<Name>) {
  const change = (event: Event): void => {
    const chosen = tabs.find(({ name }) => `tab-${name}` === controlOf(event).activeid);
    if (event.target === event.currentTarget && chosen !== undefined) onChange(chosen.name);
  };
  return h(
    "vscode-panels",
    { "aria-label": label, activeid: `tab-${active}`, onChange: change },
    tabs.map(({ name, title }) => h("vscode-panel-tab", { key: name, id: `tab-${name}` }, title)),
    tabs.map(({ name, content }) => h("vscode-panel-view", { key: name, id: `view-${name}` }, content)),
  );
}
