/** Copies of the files that `$readmemh` loads, and the changes that make the Verilog name those copies. */
import { basename } from "node:path";
import { type FileNames, isPlainPath, plainName } from "../black-box-files.js";
import { readText } from "../sources/read-text.js";
import type { DataFile } from "./box-inputs.js";
import type { Group } from "./groups.js";
import { quote, redirectLoads } from "./loads.js";
import { type Edit, SourceText } from "./source-text.js";

export class DataNames {
  /** By the copy's name. */
  readonly texts = new Map<string, string>();
  private readonly copies = new Map<string, string>();
  private readonly renamed = new Map<Group, Map<string, string>>();

  constructor(private readonly fileNames: FileNames) {}

  /**
   * The names that can simply be replaced, wherever the group has them as strings. A longer one might not fit its
   * parameter, and one that is put together is in no string.
   */
  renamedIn(group: Group): ReadonlyMap<string, string> {
    const known = this.renamed.get(group);
    if (known) return known;
    const { dataFiles, boxes, sources, texts } = group;
    const defines = Object.values(sources.defines).map((text) => new SourceText(text));
    const strings = new Set([
      ...boxes.flatMap(({ blackBox }) => Object.values(blackBox.parameters)),
      ...[...defines, ...(dataFiles.length > 0 ? texts.values() : [])].flatMap(({ literals }) =>
        literals.map(({ value }) => value),
      ),
    ]);
    const isReplaceable = (data: DataFile): boolean =>
      this.copyOf(data).length <= data.name.length &&
      strings.has(data.name) &&
      dataFiles.every(({ name, path }) => name !== data.name || path === data.path);
    const renamed = new Map(dataFiles.filter(isReplaceable).map((data) => [data.name, this.copyOf(data)]));
    this.renamed.set(group, renamed);
    return renamed;
  }

  withNewNames(group: Group, source: SourceText): string {
    return source.edited(this.renamings(group, source));
  }

  editsOf(group: Group, file: string, source: SourceText): Edit[] {
    const renamed = this.renamedIn(group);
    const others = group.dataFiles.filter(
      (data) => data.from === file && !renamed.has(data.name) && this.copyOf(data) !== data.name,
    );
    const targets = new Map(others.map((data) => [data.name, this.copyOf(data)]));
    return [...this.renamings(group, source), ...redirectLoads(source, targets)];
  }

  private renamings(group: Group, source: SourceText): Edit[] {
    const renamed = this.renamedIn(group);
    return (renamed.size > 0 ? source.literals : []).flatMap(({ value, ...range }) => {
      const name = renamed.get(value) ?? value;
      return name === value ? [] : [{ ...range, text: quote(name) }];
    });
  }

  private copyOf({ name, path }: DataFile): string {
    const copy = this.copies.get(path) ?? this.fileNames.claim(isPlainPath(name) ? name : plainName(basename(path)));
    if (!this.copies.has(path)) this.texts.set(copy, readText(path));
    this.copies.set(path, copy);
    return copy;
  }
}
