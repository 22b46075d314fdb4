import type { Site } from "./site";

/** Where a name was written, and how another would be written in its place. */
export interface NameSite {
  site: Site;
  /** `elsewhere` is for a site that does not hold the name itself, such as a variable. */
  as: "reference" | "plain" | "attribute" | "elsewhere";
}

export interface NamePart extends NameSite {
  name: string;
}

/** A column as a name finds it. */
export interface NamedColumn {
  name: string;
  /** The alias of its frame, or the parts of its table's name. */
  qualifier?: readonly string[];
}
